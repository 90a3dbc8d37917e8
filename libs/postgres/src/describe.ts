import {
  isWord,
  postgresDialect,
  tokenize,
  TybatisError,
  type Column,
  type ColumnKind,
  type Refusal,
} from 'tybatis/extend';
import type { Plan } from './plans.js';
import type { Field, ServerError } from './protocol.js';
import type { Result, Runner } from './runner.js';
import type { Wire } from './wire.js';

/** The rest of the SQL from where the server found fault with it. */
const faultyTexts = new WeakMap<object, string>();

/** Each costs a few more parses. */
const mostVariedPlaceholders = 32;

type Parsed = Result & { readonly kinds: string };

async function parseAs(runner: Runner, plan: Plan, kinds: string): Promise<Parsed> {
  const step = { plan, kinds, values: [], parameters: [], suffix: '', cancellation: undefined };
  return { ...(await runner.run({ ...step, isTentative: true, onlyDescribes: true })), kinds };
}

/** With no values to go by, the server infers what it can. Failing that, operands are integers and arguments strings. */
async function parse(runner: Runner, plan: Plan): Promise<Parsed> {
  try {
    return await parseAs(runner, plan, 'u'.repeat(plan.roles.length));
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
    return parseAs(runner, plan, guesses).catch(() => Promise.reject(error as Error));
  }
}

/** The placeholders whose type may become that of a column: all but those of conditions, limits and assignments. */
function placeholdersInResult({ text }: Plan): number[] {
  const isShownAtDepth: boolean[] = [];
  const shown: number[] = [];
  for (const token of tokenize(text, postgresDialect).tokens) {
    isShownAtDepth.length = token.depth + 1;
    if (isWord(token, 'select', 'returning', 'join', 'union')) isShownAtDepth[token.depth] = true;
    if (isWord(token, 'where', 'having', 'limit', 'offset', 'set')) isShownAtDepth[token.depth] = false;
    const number = token.kind === 'string' ? undefined : /^\$(\d+)$/.exec(text.slice(token.start, token.end))?.[1];
    if (number !== undefined && !isShownAtDepth.includes(false)) shown.push(Number(number) - 1);
  }
  return shown.slice(0, mostVariedPlaceholders);
}

/** The columns with other types of value in a placeholder: a numeric times a fraction is a double. */
async function otherLayouts(runner: Runner, plan: Plan, { kinds }: Parsed): Promise<(readonly Column[])[]> {
  const layouts: (readonly Column[])[] = [];
  for (const at of placeholdersInResult(plan)) {
    for (const kind of 'ilfb') {
      try {
        const { layout } = await parseAs(runner, plan, kinds.slice(0, at) + kind + kinds.slice(at + 1));
        if (layout) layouts.push(layout.columns);
      } catch (error) {
        if (!(error instanceof TybatisError) || !['SQL_FAILED', 'VALUE_REJECTED'].includes(error.code)) throw error;
      }
    }
  }
  return layouts;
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
  const parsed = await parse(runner, plan);
  const { layout, reply } = parsed;
  if (!layout || !reply.fields?.length) return [];
  const origins = await originsOf(wire, reply.fields);
  const isAnyNullable = mayAddNulls(plan);
  const others = reply.fields.every(({ tableID }) => tableID !== 0) ? [] : await otherLayouts(runner, plan, parsed);
  return layout.columns.map((column, at) => {
    const kinds = new Set<ColumnKind>(others.map((columns) => columns[at]?.kind ?? column.kind));
    kinds.delete(column.kind);
    // Only a column that is the placeholder itself follows a boolean, and it follows any other value too.
    if (kinds.has('boolean')) kinds.add('dynamic');
    const [table, name, isNotNull] = (origins[at] ?? []) as (string | null)[];
    const itemsVary = others.some((columns) => columns[at]?.itemKind !== column.itemKind);
    return {
      ...column,
      itemKind: itemsVary ? 'dynamic' : column.itemKind,
      table: table ?? undefined,
      name: name ?? undefined,
      isNullable: isAnyNullable || isNotNull !== 't',
      isNullabilityUnknown: isNotNull === 't' ? isAnyNullable : !name,
      otherKinds: [...kinds],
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
  // In `x.id` with no table `x`, the name is that of a column.
  const kind = routine === 'errorMissingRTE' ? 'unknown-column' : kindsByState.get(code);
  return { kind: kind ?? 'invalid-sql', name: nameAtStart(rest) };
}
