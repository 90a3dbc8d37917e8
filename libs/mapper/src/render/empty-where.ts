import type { SqlNode } from '../model/sql-node.js';
import { TybatisError } from '../base/tybatis-error.js';
import { readSql } from '../sql/read-statement.js';
import type { Dialect } from '../sql/dialect.js';
import { isWord } from '../sql/tokenize.js';
import { allNodes } from '../model/syntax/walk-nodes.js';
import { isWhereClause } from './compile-trim.js';
import type { Frame } from './frame.js';

/** Goes by the SQL and not by the tag, since the two often disagree. A `<where>` that an `<if>` skipped counts too. */
export function emptyWhereGuard(
  nodes: readonly SqlNode[],
  dialect: Dialect,
): ((frame: Frame, sql: string) => void) | undefined {
  const clause = allNodes(nodes).find(isWhereClause);
  if (clause === undefined) return undefined;
  return ({ emptyWhere, hasFilledWhere }, sql) => {
    if ((hasFilledWhere && !emptyWhere) || !/update|delete/i.test(sql)) return;
    for (const { tokens, verb } of readSql(sql, dialect).statements) {
      if (verb !== 'update' && verb !== 'delete') continue;
      if (!emptyWhere && tokens.some((token) => token.depth === 0 && isWord(token, 'where'))) continue;
      const reason = `the <where> of this ${verb.toUpperCase()} came out empty, and the setting guardEmptyWhere is on`;
      throw new TybatisError('EMPTY_WHERE', reason, { location: emptyWhere ?? clause.location });
    }
  };
}
