import type { Environment } from '@tybatis/mapper/tooling';
import { keyOf } from '../branches/expressions.js';
import type { TriedStatement } from '../trials/try-statements.js';
import { filterTraps } from './filter-traps.js';
import { fault, warning, type Finding } from './finding.js';
import { missingWhere } from './missing-where.js';

function quotedPlaceholders({ statement, trials }: TriedStatement): Finding[] {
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
function unseparatedItems({ statement, trials }: TriedStatement): Finding[] {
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

function missingHandlers({ statement, outline }: TriedStatement, { types }: Environment): Finding[] {
  return outline.slots.flatMap(({ parameter, location }) => {
    const type = types.valueType(parameter);
    return type.kind === 'missing' ? [warning('not-registered', location, type.reason, statement)] : [];
  });
}

export function sqlTraps(tried: TriedStatement, env: Environment): Finding[] {
  return [
    ...missingWhere(tried, env),
    ...filterTraps(tried),
    ...quotedPlaceholders(tried),
    ...unseparatedItems(tried),
    ...missingHandlers(tried, env),
  ];
}
