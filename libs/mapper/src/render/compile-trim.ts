import type { ClauseNode, SqlNode, TrimNode } from '../model/sql-node.js';
import { javaTrim } from './expression/convert.js';
import type { Scope, Step } from './frame.js';
import { compilePiece, insertValues, pushValues } from './piece.js';

type TrimRule = Pick<TrimNode, 'prefix' | 'prefixOverrides' | 'suffix' | 'suffixOverrides'>;

const clauseRules: Record<ClauseNode['kind'], TrimRule> = {
  where: { prefix: 'WHERE', prefixOverrides: 'AND |OR |AND\n|OR\n|AND\r|OR\r|AND\t|OR\t' },
  set: { prefix: 'SET', prefixOverrides: ',', suffixOverrides: ',' },
};

export function isWhereClause(node: SqlNode): boolean {
  return node.kind === 'where' || (node.kind === 'trim' && /^\s*where\b/i.test(node.prefix ?? ''));
}

/** Gives how many characters to cut from one end. An override knows no word boundary, and its spaces are not cut. */
function overrideMatcher(overrides: string | undefined, end: 'start' | 'end'): (text: string) => number {
  const written = (overrides ?? '').toUpperCase().split('|').filter(Boolean);
  const options = written.map((option) => ({
    sought: end === 'start' ? option : javaTrim(option),
    cut: javaTrim(option).length,
  }));
  const longest = Math.max(...written.map(({ length }) => length));
  if (options.length === 0) return () => 0;
  return (text) => {
    const edge = (end === 'start' ? text.slice(0, longest) : text.slice(-longest)).toUpperCase();
    for (const { sought, cut } of options)
      if (end === 'start' ? edge.startsWith(sought) : edge.endsWith(sought)) return cut;
    return 0;
  };
}

export function compileTrim(node: ClauseNode | TrimNode, scope: Scope, compileBody: (scope: Scope) => Step): Step {
  const rule = node.kind === 'trim' ? node : clauseRules[node.kind];
  const body = compileBody({ ...scope, gap: '' });
  const prefix = compilePiece(rule.prefix === undefined ? '' : `${rule.prefix} `, scope, node.location);
  const suffix = compilePiece(rule.suffix, { ...scope, gap: ' ' }, node.location);
  const startCut = overrideMatcher(rule.prefixOverrides, 'start');
  const endCut = overrideMatcher(rule.suffixOverrides, 'end');
  const isWhere = isWhereClause(node);

  return (frame) => {
    const { sql, pieces, separator } = frame;
    const firstValue = frame.values.length;
    frame.sql = frame.separator = '';
    body(frame);
    const content = javaTrim(frame.sql);
    frame.sql = sql;
    frame.pieces = pieces;
    frame.separator = separator;
    if (content === '') {
      if (isWhere) frame.emptyWhere = node.location;
      frame.write(scope.gap, true);
      return;
    }
    if (isWhere) frame.hasFilledWhere = true;
    const kept = content.slice(startCut(content), content.length - endCut(content));
    frame.write(prefix.sql + kept + suffix.sql, prefix.isBlank && suffix.isBlank && javaTrim(kept) === '');
    insertValues(frame, firstValue, prefix.readers);
    pushValues(frame, suffix.readers);
  };
}
