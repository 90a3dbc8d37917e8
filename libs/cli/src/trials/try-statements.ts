import {
  filterOf,
  readScript,
  readSql,
  TybatisError,
  type Column,
  type Environment,
  type LinkedMappers,
  type SqlToken,
  type Statement,
} from '@tybatis/mapper/tooling';
import type { Plugin } from 'tybatis';
import type { Outline } from '../branches/outline.js';
import { readOutline } from '../branches/read-outline.js';
import { variantsOf, type Variant } from '../branches/variants.js';
import { Query, type Catalogue } from '../sql/query.js';
import { afterHooks, filtering, suppliedParameters, type Filtering } from './apply-plugins.js';
import { syntaxRefusal, type WordedRefusal } from './refusal.js';

/** Gives the columns that some SQL would return, or why the server would not run it. */
export type Prepare = (sql: string) => Promise<readonly Column[] | WordedRefusal>;

export interface TrialContext {
  readonly env: Environment;
  readonly catalogue: Catalogue;
  readonly plugins: readonly Plugin[];
  /** Undefined when there is no server to ask. */
  readonly prepare: Prepare | undefined;
}

export interface PlacedRefusal extends WordedRefusal {
  /** Where in the SQL the fault may be. */
  readonly offsets: readonly number[];
}

/** One variant of a statement, and what the server made of it. */
export interface Trial {
  readonly variant: Variant;
  /** One for each SQL statement in it. */
  readonly queries: readonly Query[];
  readonly refusals: readonly PlacedRefusal[];
  /** Undefined unless the server prepared it. */
  readonly columns: readonly Column[] | undefined;
  readonly filtered: Filtering;
  /** What the server refused only once the row filters had changed it, such as a table without their column. */
  readonly filterObjection: WordedRefusal | undefined;
}

export interface TriedStatement {
  readonly statement: Statement;
  readonly outline: Outline;
  readonly trials: readonly Trial[];
  /** The names of the parameters that plugins give it. */
  readonly supplied: readonly string[];
}

/** The server names one unknown column at a time, so each is blanked out to bring up the next. */
const mostUnknownColumns = 8;

function tokensAtFault(
  tokens: readonly SqlToken[],
  { name, qualifier }: WordedRefusal,
): { start: number; end: number }[] {
  const is = (token: SqlToken | undefined, text: string | undefined): boolean =>
    token?.value.toLowerCase() === text?.toLowerCase();
  return tokens.flatMap((token, at) => {
    if (!is(token, name) || token.kind === 'string') return [];
    const owner = tokens[at - 1]?.value === '.' ? tokens[at - 2] : undefined;
    return is(owner, qualifier) ? [{ start: (owner ?? token).start, end: token.end }] : [];
  });
}

/** MariaDB cuts a long quotation short with dots, and a driver may have put blank values in for the placeholders. */
function isQuoteOf(near: string, text: string): boolean {
  const essence = (sql: string): string => sql.replaceAll(/''|\b0\b/g, '?').replaceAll(/\s/g, '');
  return essence(text).startsWith(essence(near).replace(/'?(?:\.\.\.)?$/, ''));
}

function offsetsOf(sql: string, tokens: readonly SqlToken[], refusal: WordedRefusal): number[] {
  const { near, name } = refusal;
  if (near === '') return tokens.slice(-1).map(({ start }) => start);
  if (near)
    return tokens.map(({ start }) => start).filter((at) => isQuoteOf(near, sql.slice(at, at + 2 * near.length)));
  const exact = tokensAtFault(tokens, refusal);
  const named = tokens.filter(({ value }) => value.toLowerCase() === name?.toLowerCase());
  return (exact.length > 0 ? exact : named).map(({ start }) => start);
}

async function refusalsOf(
  prepare: Prepare,
  sql: string,
  { list }: Query,
  first: WordedRefusal,
): Promise<PlacedRefusal[]> {
  const refusals: PlacedRefusal[] = [];
  const blanks: { start: number; end: number }[] = [];
  for (let refusal = first; refusals.length < mostUnknownColumns;) {
    const offsets = offsetsOf(sql, list.tokens, refusal);
    const { message } = refusal.near && offsets.length === 1 ? syntaxRefusal(sql.slice(offsets[0])) : refusal;
    refusals.push({ ...refusal, message, offsets });
    const found = refusal.kind === 'unknown-column' ? tokensAtFault(list.tokens, refusal) : [];
    if (found.length === 0) break;
    blanks.push(...found);
    const blanked = blanks.reduce(
      (text, { start, end }) => text.slice(0, start) + '1'.padEnd(end - start) + text.slice(end),
      sql,
    );
    const next = await prepare(blanked.slice(list.tokens[0]?.start, list.tokens.at(-1)?.end));
    if (!('kind' in next) || next.kind !== 'unknown-column') break;
    refusal = next;
  }
  return refusals;
}

async function firstObjection(
  prepare: Prepare,
  sql: string,
  { dialect }: Environment,
): Promise<WordedRefusal | undefined> {
  for (const { start, end } of readSql(sql, dialect).statements) {
    const verdict = await prepare(sql.slice(start, end));
    if ('kind' in verdict) return verdict;
  }
  return undefined;
}

async function trialOf(variant: Variant, { env, catalogue, plugins, prepare }: TrialContext): Promise<Trial> {
  const { sql } = variant;
  const queries: Query[] = [];
  const refusals: PlacedRefusal[] = [];
  let columns: readonly Column[] | undefined;
  for (const statement of readSql(sql, env.dialect).statements) {
    const query = new Query(statement, catalogue);
    queries.push(query);
    if (!prepare) continue;
    const verdict = await prepare(sql.slice(statement.start, statement.end));
    if ('kind' in verdict) refusals.push(...(await refusalsOf(prepare, sql, query, verdict)));
    else if (!columns?.length) columns = verdict;
  }
  // A filter changes no column, so types and faults come from the SQL as its author knows it.
  const filtered = filtering(
    variant,
    plugins.flatMap((plugin) => filterOf(plugin) ?? []),
    env.dialect,
  );
  const isSound = refusals.length === 0;
  const filterObjection =
    prepare && isSound && filtered.sql !== sql ? await firstObjection(prepare, filtered.sql, env) : undefined;
  return { variant, queries, refusals, columns: isSound ? columns : undefined, filtered, filterObjection };
}

/**
 * A provider is asked for its SQL with no parameters, though many need some. That, or a broken expression, which
 * loading has reported already, leaves nothing to try.
 */
function outlineOf(statement: Statement, env: Environment): Outline {
  const { body, location } = statement;
  try {
    return readOutline(statement, typeof body === 'function' ? readScript(body({}), location) : body, env);
  } catch (error) {
    if (typeof body !== 'function' && !(error instanceof TybatisError)) throw error;
    return readOutline(statement, [], env);
  }
}

async function tryStatement(statement: Statement, context: TrialContext): Promise<TriedStatement> {
  const { env, plugins } = context;
  const params = suppliedParameters(statement, plugins);
  const outline = outlineOf(statement, env);
  const trials: Trial[] = [];
  for (const variant of variantsOf(outline, env.dialect)) {
    const doubt = typeof statement.body === 'function' ? ({ certainty: 'tables', hasOpenColumns: true } as const) : {};
    trials.push(await trialOf(afterHooks({ ...variant, ...doubt }, statement, params, plugins, env.dialect), context));
  }
  return { statement, outline, trials, supplied: Object.keys(params as object) };
}

/** Has the variants of every statement and every `<selectKey>` prepared, and runs none. */
export async function tryStatements(
  mappers: LinkedMappers,
  context: TrialContext,
): Promise<Map<Statement, TriedStatement>> {
  const tried = new Map<Statement, TriedStatement>();
  for (const listed of mappers.statements.values()) {
    for (const statement of [listed, ...(listed.selectKey ? [listed.selectKey.statement] : [])]) {
      if (!tried.has(statement)) tried.set(statement, await tryStatement(statement, context));
    }
  }
  return tried;
}
