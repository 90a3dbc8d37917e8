import { isWord, readSql, SqlStatement, type Environment, type SqlToken } from '@tybatis/mapper/tooling';
import { keyOf } from '../branches/expressions.js';
import { bareVariant } from '../branches/variants.js';
import type { Examined } from '../examine/examine.js';
import { fault, warning, type Finding } from './finding.js';

/** `1 = 1` is written to hang optional conditions on, and keeps no row out. */
function hasFilter(tokens: readonly SqlToken[]): boolean {
  const where = tokens.findIndex((token) => token.depth === 0 && isWord(token, 'where'));
  if (where < 0) return false;
  const end = tokens.findIndex((token, at) => at > where && isWord(token, 'order', 'limit', 'returning'));
  const condition = tokens.slice(where + 1, end < 0 ? undefined : end).map(({ value }) => value);
  return !/^\(*(?:true|1|(\d+|'\w*')=\1)\)*$/.test(condition.join(''));
}

function lostWhere({ statement, outline, trials }: Examined, { dialect, settings }: Environment): Finding[] {
  const { sql, certainty } = bareVariant(outline, dialect);
  const verbOf = (tokens: readonly SqlToken[]): string => new SqlStatement(sql, { tokens, start: 0, end: 0 }).verb;
  const bare = readSql(sql, dialect).statements.map(({ tokens }) => tokens);
  const tried = trials.flatMap(({ queries }) => queries.map(({ list }) => list.tokens));
  const isWrite = (tokens: readonly SqlToken[]): boolean => ['update', 'delete'].includes(verbOf(tokens));
  const open = bare.find((tokens) => isWrite(tokens) && !hasFilter(tokens));
  if (!open || certainty === 'tables' || !tried.some((tokens) => isWrite(tokens) && hasFilter(tokens))) return [];
  if (bare.some((tokens) => isWrite(tokens) && hasFilter(tokens))) return [];
  const hasWhereElement = outline.parts.some((part) => part.kind === 'trim' && part.node.kind === 'where');
  if (settings.guardEmptyWhere && hasWhereElement) return [];
  const advice = hasWhereElement ? '; the setting guardEmptyWhere refuses that' : '';
  const message = `when no condition applies, this ${verbOf(open).toUpperCase()} has no WHERE and hits every row${advice}`;
  return [warning('missing-where', statement.location, message, statement)];
}

function quotedPlaceholders({ statement, trials }: Examined): Finding[] {
  const message = "#{} inside quotes is no placeholder; join the text in SQL, as in concat('%', #{name}, '%')";
  return trials.flatMap(({ variant, queries }) => {
    const strings = queries.flatMap(({ list }) =>
      list.tokens.filter(({ kind, end }) => kind === 'string' && end <= variant.sql.trimEnd().length),
    );
    const quoted = [...variant.slots].filter(([offset]) =>
      strings.some(({ start, end }) => start < offset && offset < end),
    );
    return quoted.slice(0, 1).map(([, { location }]) => fault('quoted-placeholder', location, message, statement));
  });
}

/** MySQL reads two strings in a row as one, so the server may not object. */
function unseparatedItems({ statement, trials }: Examined): Finding[] {
  return trials.flatMap(({ variant: { sql, slots } }) =>
    Array.from(sql.matchAll(/\?\s*\?/g)).flatMap(({ index, 0: pair }) => {
      const [one, next] = [slots.get(index), slots.get(index + pair.length - 1)];
      const isRepeated = one && next && keyOf(one.expression) === keyOf(next.expression);
      return isRepeated
        ? [fault('syntax', one.location, 'nothing separates the items of this <foreach>', statement)]
        : [];
    }),
  );
}

function missingHandlers({ statement, outline }: Examined, { types }: Environment): Finding[] {
  return outline.slots.flatMap(({ parameter, location }) => {
    const type = types.valueType(parameter);
    return type.kind === 'missing' ? [warning('not-registered', location, type.reason, statement)] : [];
  });
}

export function sqlTraps(examined: Examined, env: Environment): Finding[] {
  return [
    ...lostWhere(examined, env),
    ...quotedPlaceholders(examined),
    ...unseparatedItems(examined),
    ...missingHandlers(examined, env),
  ];
}
