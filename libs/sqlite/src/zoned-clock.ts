import { planCall, sqliteDialect, type InsertShape, type TimeZone } from 'tybatis/extend';

type Statement = Parameters<Parameters<typeof planCall>[3]>[1];

/** Part of a statement's text. */
interface Place {
  readonly start: number;
  readonly end: number;
}

interface ClockUse extends Place {
  /** The function that gives the same form. */
  readonly form: string;
  /** It is a whole item of the select list, so its text is the column's label. */
  readonly isLabel: boolean;
}

/** The rows of an INSERT that can leave columns to their defaults. */
interface Source extends Place {
  /** The position of the column list's closing parenthesis. Undefined for DEFAULT VALUES. */
  readonly columnsEnd: number | undefined;
}

/** Where a statement takes the time from the clock. */
export interface ClockUses {
  readonly uses: readonly ClockUse[];
  readonly source: Source | undefined;
}

const forms = new Map([
  ['current_timestamp', 'datetime'],
  ['current_date', 'date'],
  ['current_time', 'time'],
]);
const defaultPattern = /^[\s(]*(?:(current_(?:timestamp|date|time))|(datetime|date|time)\s*\(\s*'now'\s*\))[\s)]*$/i;

/** Takes a table and a schema. */
export const defaultsSql = 'select name, dflt_value from pragma_table_info(?1, ?2) where dflt_value is not null';

/** Selects the triggers and views that may take the time from the clock, and are out of the driver's reach. */
export const unzonedSql = `select name from sqlite_schema s where type in ('trigger', 'view') and (
  instr(lower(sql), 'current_time') or instr(lower(sql), 'current_date') or type = 'trigger' and exists (
    select 1 from sqlite_schema t, pragma_table_info(t.name) c
    where t.type = 'table' and t.rootpage > 0 and c.dflt_value like 'current%' and s.sql like '%into%' || t.name || '%'))`;

/** In `unixepoch(x)`, `strftime('%s', x)` and `datetime(x, 'localtime')`, x is meant as UTC. */
function isMeantAsUtc({ list }: Statement, at: number): boolean {
  const opener = list.openerOf(at);
  if (opener < 0 || !list.isWord(opener - 1, 'unixepoch', 'strftime', 'datetime', 'date', 'time')) return false;
  return (
    list.isWord(opener - 1, 'unixepoch') ||
    list.slice(list.inside(opener)).some(({ value }) => /^'(?:%s|localtime)'$/i.test(value))
  );
}

function sourceOf({ insert, list, tokens, start }: Statement): Source | undefined {
  const first = insert && tokens[insert.sourceAt];
  if (!first || (!insert.columns && !list.isWord(insert.sourceAt, 'default'))) return undefined;
  const isAfter = (at: number): boolean =>
    list.isKeyword(at, 'returning') || (list.isWord(at, 'on') && list.isWord(at + 1, 'conflict'));
  const last = tokens[list.find({ start: insert.sourceAt, end: tokens.length }, isAfter) - 1] ?? first;
  const closer = insert.columns && tokens[insert.sourceAt - 1];
  return { start: first.start - start, end: last.end - start, columnsEnd: closer && closer.start - start };
}

export function clockUsesOf(statement: Statement): ClockUses | undefined {
  const { kind, tokens, list, start } = statement;
  if (kind === 'other') return undefined;
  const listEnd =
    kind === 'read' ? list.find(list.whole, (at) => list.isKeyword(at, 'from', 'where', 'order', 'group')) : 0;
  const uses = tokens.flatMap((token, at): ClockUse[] => {
    const form = forms.get(token.value);
    if (!form || !list.isKeyword(at, token.value) || list.isWord(at - 1, 'as') || isMeantAsUtc(statement, at))
      return [];
    const isItem =
      (list.isWord(at - 1, 'select') || list.isSymbol(at - 1, ',')) &&
      (at + 1 === listEnd || list.isSymbol(at + 1, ','));
    return [
      {
        start: token.start - start,
        end: token.end - start,
        form,
        isLabel: isItem && at < listEnd && token.depth === 0,
      },
    ];
  });
  const source = sourceOf(statement);
  return uses.length > 0 || source ? { uses, source } : undefined;
}

/**
 * SQLite's clock is always UTC, while DATETIME values are in the datasource's zone. So a statement is given that zone's
 * time, as on MySQL: in place of CURRENT_TIMESTAMP, and for each column that an INSERT leaves to such a default.
 * `defaults` are the rows of `defaultsSql`.
 */
export function withZonedClock(
  sql: string,
  { uses, source }: ClockUses,
  zone: TimeZone,
  given: InsertShape['columns'],
  defaults: readonly (readonly [name: string, value: string])[],
): string {
  const now = new Date();
  const clock = (form: string): string =>
    `${form}('now', '${(zone.toWallClock(now).getTime() - now.getTime()) / 1000} seconds')`;
  const edits = uses.map(({ start, end, form, isLabel }) => {
    return { start, end, text: isLabel ? `${clock(form)} as "${sql.slice(start, end)}"` : clock(form) };
  });
  const filled = defaults.flatMap(([name, value]) => {
    const [, keyword = '', form = forms.get(keyword.toLowerCase())] = defaultPattern.exec(value) ?? [];
    return form === undefined || given?.includes(name.toLowerCase()) ? [] : { name, value: clock(form) };
  });
  if (source && filled.length > 0) {
    const { start, end, columnsEnd } = source;
    const names = filled.map(({ name }) => sqliteDialect.quoteName(name)).join(', ');
    const values = filled.map(({ value }) => value).join(', ');
    if (columnsEnd === undefined) edits.push({ start, end, text: `(${names}) values (${values})` });
    else {
      // Without the WHERE, an ON CONFLICT that follows would be read as part of a join.
      edits.push(
        { start: columnsEnd, end: start, text: `, ${names}) select *, ${values} from (` },
        { start: end, end, text: ') where true ' },
      );
    }
  }
  edits.sort((one, other) => other.start - one.start);
  return edits.reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), sql);
}
