import { allMappings, resultMapOf, type Column, type ColumnKind, type ResultMap } from '@tybatis/mapper/tooling';
import { canBeNull, sameName, whetherAnyIsNull, type SqlColumn } from '../sql/scope.js';
import type { TriedStatement, Trial } from './try-statements.js';

export interface ResultColumn extends Column {
  readonly source: SqlColumn;
  /** Where the server gives the column no kind: that of the values as they are stored, if the SQL tells it. */
  readonly storedKind?: ColumnKind | undefined;
  /** The server calls it a BIGINT, but as with a count, no value is too large for a number. */
  readonly isSmall?: boolean;
}

/** The columns that some variant of a select returns. */
export interface ResultLayout {
  readonly columns: readonly ResultColumn[];
  /** There may be other columns too. */
  readonly isOpen: boolean;
}

const wholeKinds: readonly ColumnKind[] = ['integer', 'bigint'];

function resultColumn(column: Column, parsed: SqlColumn | undefined, hasTypedColumns: boolean): ResultColumn {
  const source = parsed ?? {};
  if (source.isPasted) return { ...column, kind: 'dynamic', otherKinds: [], isNullable: true, source };
  if (!hasTypedColumns) {
    // A decoder makes one kind of whatever it is given.
    const kind = source.isMixed && !column.decode && column.kind !== 'bigint' ? 'dynamic' : column.kind;
    const otherKinds =
      source.isMixed && column.kind === 'bigint' && source.kind !== 'bigint' ? ['dynamic' as const] : [];
    return { ...column, kind, otherKinds, storedKind: source.kind, isNullable: canBeNull(source) ?? true, source };
  }
  const isComputedWhole = wholeKinds.includes(column.kind) && !source.declared;
  const { otherKinds: described = [] } = column;
  // Whether such a number is an INT or a BIGINT can change when the statement runs through a temporary table.
  const otherKinds = isComputedWhole ? [...described, ...wholeKinds] : described;
  const isSmall = isComputedWhole && (source.kind === 'integer' || ![column.kind, ...described].includes('bigint'));
  const isSameColumn = column.name === undefined || column.name === source.declared?.name || !source.declared;
  const trustsSql = isSmall || (column.isNullabilityUnknown === true && isSameColumn);
  // MariaDB calls a derived table's constant NOT NULL, even under an outer join.
  const isNullable = canBeNull(source) === true || (column.isNullable && !(trustsSql && canBeNull(source) === false));
  return { ...column, otherKinds, isSmall, isNullable, source };
}

/** Where `*` and USING leave it unclear which of several it is, it can be NULL if any of them can. */
function namesake(parsed: readonly SqlColumn[], label: string): SqlColumn | undefined {
  const namesakes = parsed.filter((one) => sameName(one.label, label));
  const [first] = namesakes;
  return first && whetherAnyIsNull(namesakes) !== false && canBeNull(first) === false
    ? { ...first, isNullable: undefined }
    : first;
}

function describedLayout({ variant, queries, columns = [] }: Trial): ResultLayout {
  const query = queries.find((one) => one.columns) ?? queries[0];
  const parsed = query?.columns;
  const sourceOf = ({ label }: Column, index: number): SqlColumn | undefined =>
    parsed?.length === columns.length ? parsed[index] : namesake(parsed ?? [], label);
  const hasTypedColumns = query?.catalogue.dialect.hasTypedColumns === true;
  return {
    columns: columns.map((column, index) => resultColumn(column, sourceOf(column, index), hasTypedColumns)),
    isOpen: variant.hasOpenColumns,
  };
}

/** The layouts that the server described, each once. */
export function layoutsOf({ trials }: TriedStatement): ResultLayout[] {
  const layouts = trials.filter(({ columns }) => columns?.length).map(describedLayout);
  const keyOf = ({ columns }: ResultLayout): string =>
    JSON.stringify(columns.map((one) => [{ ...one, zone: undefined, source: undefined }, one.source.declared?.type]));
  return [...new Map(layouts.map((layout) => [keyOf(layout), layout])).values()];
}

function mappedLabels(resultMap: ResultMap, prefix: string, ancestors: readonly ResultMap[]): string[] {
  if (ancestors.includes(resultMap)) return [];
  const below = (nested: ResultMap, more = ''): string[] =>
    mappedLabels(nested, prefix + more, [...ancestors, resultMap]);
  const { discriminator } = resultMap;
  return [
    ...(discriminator
      ? [prefix + discriminator.column, ...[...discriminator.cases.values()].flatMap((one) => below(one))]
      : []),
    ...allMappings(resultMap).flatMap((mapping) => {
      if (mapping.source === 'join') return below(mapping.resultMap, mapping.columnPrefix);
      const column = mapping.source === 'resultSet' ? mapping.columns : (mapping.column ?? []);
      return (typeof column === 'string' ? [column] : [...column.values()]).map((label) => prefix + label);
    }),
  ];
}

/** For a result that the server cannot describe, such as a procedure's: the columns that the map expects. */
export function expectedLayout(resultMap: ResultMap): ResultLayout {
  const labels = [...new Set(mappedLabels(resultMap, '', []))];
  const blank = { name: undefined, table: undefined, kind: 'dynamic', isNullable: true, decode: undefined } as const;
  return { columns: labels.map((label) => ({ ...blank, label, source: {} })), isOpen: true };
}

export function layoutsOrExpected(tried: TriedStatement): ResultLayout[] {
  const layouts = layoutsOf(tried);
  return layouts.length > 0 ? layouts : [expectedLayout(resultMapOf(tried.statement))];
}
