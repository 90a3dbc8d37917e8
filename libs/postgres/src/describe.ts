import { isWord, postgresDialect, tokenize, TybatisError, type Column, type Refusal } from 'tybatis/extend';
import type { Plan } from './plans.js';
import type { Field, ServerError } from './protocol.js';
import type { Result, Runner } from './runner.js';
import type { Wire } from './wire.js';

/** The rest of the SQL from where the server found fault with it. */
const faultyTexts = new WeakMap<object, string>();

/** With no values to go by, the server infers what it can. Failing that, operands are integers and arguments strings. */
async function parse(runner: Runner, plan: Plan): Promise<Result> {
  const parseAs = (kinds: string): Promise<Result> =>
    runner.run({
      plan,
      kinds,
      values: [],
      parameters: [],
      suffix: '',
      cancellation: undefined,
      isTentative: true,
      onlyDescribes: true,
    });
  try {
    return await parseAs('u'.repeat(plan.roles.length));
  } catch (error) {
    const guesses = plan.roles.map((role) => (role === 'operand' ? 'i' : role === 'argument' ? 's' : 'u')).join('');
    const cause = (error instanceof TybatisError ? error.cause : undefined) as ServerError | undefined;
    if (cause?.position)
      faultyTexts.set(
        cause,
        Array.from(plan.text)
          .slice(Number(cause.position) - 1)
          .join(''),
      );
    if (!/[is]/.test(guesses)) throw error;
    return parseAs(guesses).catch(() => Promise.reject(error as Error));
  }
}

/** For each field that is a table's column: its table, its name, and whether it is NOT NULL. */
async function originsOf(wire: Wire, fields: readonly Field[]): Promise<unknown[][]> {
  const pairs = fields.map(({ tableID, columnID }, at) => `(${at}, ${tableID}::oid, ${columnID})`).join();
  const { rows } =
    await wire.command(`select c.relname, a.attname, a.attnotnull from (values ${pairs}) f (place, oid, number)
    left join pg_catalog.pg_attribute a on a.attrelid = f.oid and a.attnum = f.number
    left join pg_catalog.pg_class c on c.oid = a.attrelid order by f.place`);
  return rows;
}

/** The server keeps a column's origin under an outer join or a ROLLUP, where its NOT NULL no longer holds. */
function mayAddNulls({ text }: Plan): boolean {
  const { tokens } = tokenize(text, postgresDialect);
  return tokens.some(
    (token, at) =>
      isWord(token, 'rollup', 'cube', 'sets') ||
      (isWord(token, 'left', 'right', 'full') && isWord(tokens[at + 1], 'join', 'outer')),
  );
}

/** The columns of a statement, which is parsed and not run. */
export async function describe(wire: Wire, runner: Runner, plan: Plan): Promise<Column[]> {
  if (plan.roles.length > 32_767)
    throw new TybatisError('LIMIT_EXCEEDED', 'the statement has too many values to describe');
  const { layout, reply } = await parse(runner, plan);
  if (!layout || !reply.fields?.length) return [];
  const origins = await originsOf(wire, reply.fields);
  const isAnyNullable = mayAddNulls(plan);
  return layout.columns.map((column, at) => {
    const [table, name, isNotNull] = (origins[at] ?? []) as (string | null)[];
    return {
      ...column,
      table: table ?? undefined,
      name: name ?? undefined,
      isNullable: isAnyNullable || isNotNull !== 't',
    };
  });
}

const kindsByState = new Map<string | undefined, Refusal['kind']>([
  ['42P01', 'unknown-table'],
  ['42703', 'unknown-column'],
  // With values, whose types tell more, these may pass.
  ['42725', 'cannot-prepare'],
  ['42P08', 'cannot-prepare'],
  ['42P18', 'cannot-prepare'],
]);

/** The name, with its qualifiers, that the text starts with. */
function nameAtStart(text: string): string | undefined {
  const { tokens } = tokenize(text, postgresDialect);
  const end = tokens.findIndex(({ kind, value }, at) =>
    at % 2 === 0 ? kind !== 'word' && kind !== 'name' : value !== '.',
  );
  return (
    tokens
      .slice(0, end < 0 ? undefined : end)
      .map(({ value }) => value)
      .join('') || undefined
  );
}

/** The server can speak any language, so only its code and the position are read. */
export function refusalOf({ cause }: TybatisError): Refusal {
  const { code, routine } = (cause ?? {}) as Partial<ServerError>;
  const rest = (cause instanceof Object ? faultyTexts.get(cause) : undefined) ?? '';
  if (routine === 'scanner_yyerror') return { kind: 'syntax', near: rest.replace(/\$\d+/g, '?') };
  return { kind: kindsByState.get(code) ?? 'invalid-sql', name: nameAtStart(rest) };
}
