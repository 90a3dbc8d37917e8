import { TybatisError } from '../base/tybatis-error.js';
import type { Environment } from '../model/environment.js';
import type { SqlNode } from '../model/sql-node.js';
import type { Dialect } from '../sql/dialect.js';
import { findLostFilter, type LostFilter } from '../sql/lost-filter.js';
import { compileNodes, statementScope } from './compile-nodes.js';
import { shapeOf } from './expression/bindings.js';
import { Frame } from './frame.js';
import type { OmittedTag } from './omissions.js';
import { stepOf } from './piece.js';

/** Goes by the SQL and not by the tag, since the two often disagree. */
function lostFilterOf({ sql, omitted }: Frame, dialect: Dialect): LostFilter<OmittedTag> | undefined {
  return omitted && /\b(?:update|delete)\b/i.test(sql) ? findLostFilter(sql, dialect, omitted) : undefined;
}

export function refuseLostFilter(frame: Frame, dialect: Dialect): void {
  const lost = lostFilterOf(frame, dialect);
  if (!lost) return;
  const { tag, location, isEmptyClause } = lost.omission;
  const verb = lost.verb.toUpperCase();
  const problem = isEmptyClause
    ? `the <where> of this ${verb} came out empty`
    : `this ${verb} has no filter left without the text of its <${tag}>`;
  throw new TybatisError('EMPTY_WHERE', `${problem}, and the setting guardEmptyWhere is on`, { location });
}

/** What `guardEmptyWhere` would find in nodes that read no parameter. */
export function lostFilterIn(nodes: readonly SqlNode[], env: Environment): LostFilter<OmittedTag> | undefined {
  const guarded = { ...env, settings: { ...env.settings, guardEmptyWhere: true } };
  const frame = new Frame(undefined, shapeOf(undefined, env));
  stepOf(compileNodes(nodes, statementScope(nodes, guarded, undefined)))(frame);
  return lostFilterOf(frame, env.dialect);
}
