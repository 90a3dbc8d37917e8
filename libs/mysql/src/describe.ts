import { TybatisError, type Column, type ColumnKind } from 'tybatis/extend';
import type { Plan } from './plans.js';
import { notPreparable, refusalOf } from './refusal.js';

type Columns = readonly Column[];
/** What stands for each placeholder: itself, or a literal. */
type Written = readonly string[];

interface Described {
  readonly written: Written;
  readonly columns: Columns;
}

const [numberStandIn, textStandIn] = ['1', "'2000-01-01'"];
/** Between them they suit nearly every place that takes only a literal: a JSON path, a length, a date and a time. */
const standIns = ["'$'", numberStandIn, textStandIn, "'2000-01-01 00:00:00'", "'00:00:00'"];
/** A number is written as a whole one, an exact fraction or a double, and arithmetic takes its type from that. */
const numberForms = [numberStandIn, '1.5', '1e0'];
/** Text, a Date, and a format, from which STR_TO_DATE takes its type. */
const otherForms = [textStandIn, "timestamp'2000-01-01 00:00:00'", "'%Y %H'"];
const rolesInResults = ['other', 'operand', 'argument'];
const numberKinds: readonly ColumnKind[] = ['integer', 'bigint', 'decimal', 'float', 'boolean'];
const mostProbedSingly = 50;

/** The server's quotation can be cut short, and shows a question mark for what its character set lacks. */
function isQuoteOf(near: string, text: string): boolean {
  const essence = (sql: string): string => sql.replace(/[^!->@-~]/g, '');
  return near.startsWith(text.charAt(0)) && essence(text).startsWith(essence(near.replace(/\.\.\.$/, '')));
}

/**
 * A call writes its values into the SQL, but there are none to describe it with. So it is prepared with placeholders,
 * and literals stand in only where the server treats the two differently.
 */
class Describer {
  constructor(
    readonly plan: Plan,
    readonly prepare: (sql: string) => Promise<Columns>,
  ) {}

  #textFrom(written: Written, first: number): string {
    return written
      .slice(first)
      .map((text, at) => text + (this.plan.fragments[first + at + 1] ?? ''))
      .join('');
  }

  /** Anything but the server's refusal, such as a lost connection, is thrown. */
  async #attempt(written: Written): Promise<Described | TybatisError> {
    try {
      return { written, columns: await this.prepare((this.plan.fragments[0] ?? '') + this.#textFrom(written, 0)) };
    } catch (error) {
      if (error instanceof TybatisError && (error.cause as { sqlMessage?: string } | undefined)?.sqlMessage)
        return error;
      throw error;
    }
  }

  #breaksAt(error: TybatisError, written: Written, at: number): boolean {
    const { near } = refusalOf(error);
    return near !== undefined && isQuoteOf(near, this.#textFrom(written, at));
  }

  async accepted(written: Written): Promise<Described> {
    const outcome = await this.#attempt(written);
    return outcome instanceof TybatisError ? this.#despite(outcome, written) : outcome;
  }

  async #despite(error: TybatisError, written: Written): Promise<Described> {
    const { kind, name } = refusalOf(error);
    const at = written.findIndex((text, position) => text === '?' && this.#breaksAt(error, written, position));
    if (at >= 0) return this.#withLiteralAt(at, error, written);
    if (kind !== 'invalid-sql' || name !== undefined || !written.includes('?')) throw error;
    // Such as `group by f(a, ?)`, which is not the `f(a, ?)` of the select list until both values are known.
    for (const standIn of standIns) {
      const isOpen = (text: string, position: number): boolean =>
        text === '?' && this.plan.roles[position] !== 'rowCount';
      const outcome = await this.#attempt(written.map((text, position) => (isOpen(text, position) ? standIn : text)));
      if (!(outcome instanceof TybatisError)) return outcome;
    }
    throw error;
  }

  async #withLiteralAt(at: number, syntaxError: TybatisError, written: Written): Promise<Described> {
    let doubt: TybatisError | undefined;
    for (const standIn of standIns) {
      const tried = written.with(at, standIn);
      const outcome = await this.#attempt(tried);
      if (!(outcome instanceof TybatisError)) return outcome;
      if (this.#breaksAt(outcome, tried, at)) continue;
      const { kind, name } = refusalOf(outcome);
      if (kind === 'syntax' || name !== undefined) return this.#despite(outcome, tried);
      doubt = outcome;
    }
    if (!doubt) throw syntaxError;
    // The grammar takes a literal here, so the fault may be the stand-in's, as with the name of a collation.
    const cause = Object.assign(new Error(doubt.reason), { errno: notPreparable });
    throw new TybatisError('SQL_FAILED', 'the statement cannot be described without its values', { cause });
  }

  /** The columns when the stand-in takes as many of those positions as it can. */
  async #probe(start: Described, positions: readonly number[], standIn: string): Promise<Columns> {
    const all = await this.#attempt(start.written.map((text, at) => (positions.includes(at) ? standIn : text)));
    if (!(all instanceof TybatisError)) return all.columns;
    let best = start;
    for (const at of positions.slice(0, mostProbedSingly)) {
      const outcome = await this.#attempt(best.written.with(at, standIn));
      if (!(outcome instanceof TybatisError)) best = outcome;
    }
    return best.columns;
  }

  /** In `select ?` the column has the type of each call's value, whatever the server says of the placeholder. */
  async withKindsOfValues(described: Described): Promise<Columns> {
    const { columns } = described;
    const positions = this.plan.roles.flatMap((role, at) => (rolesInResults.includes(role) ? [at] : []));
    if (columns.length === 0 || positions.length === 0) return columns;
    const probes: Columns[] = [];
    for (const standIn of [...numberForms, ...otherForms])
      probes.push(await this.#probe(described, positions, standIn));
    return columns.map((column, at) => {
      const kinds = probes.map((probed) => probed[at]?.kind ?? column.kind);
      const [ofNumber = column.kind, ...otherKinds] = new Set(kinds.slice(0, numberForms.length));
      // As in `coalesce(age, ?)`, the rest of the expression says that a number is meant.
      const isNumber = numberKinds.includes(column.kind) && numberKinds.includes(ofNumber);
      if (isNumber && otherKinds.length > 0) return { ...column, kind: ofNumber, otherKinds };
      const kind = isNumber || new Set(kinds).size === 1 ? ofNumber : 'dynamic';
      return kind === column.kind ? column : { ...column, kind };
    });
  }
}

/** The columns that a statement would return. `prepare` fails with the server's refusal. */
export async function describePlan(plan: Plan, prepare: (sql: string) => Promise<Columns>): Promise<Columns> {
  const describer = new Describer(plan, prepare);
  const described = await describer.accepted(plan.roles.map((role) => (role === 'joined' ? "''" : '?')));
  const columns = await describer.withKindsOfValues(described);
  // The server leaves the NOT NULL flag on columns that a rollup makes NULL.
  return /\brollup\b/i.test(plan.sql) ? columns.map((column) => ({ ...column, isNullable: true })) : columns;
}
