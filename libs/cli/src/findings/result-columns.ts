import {
  allMappings,
  allParts,
  didYouMean,
  planRows,
  resultMapOf,
  type Environment,
  type JoinMapping,
  type PropertySource,
  type ResultMap,
  type RowPlan,
  type SourceLocation,
} from '@tybatis/mapper/tooling';
import type { TriedStatement } from '../trials/try-statements.js';
import { layoutsOf } from '../trials/layouts.js';
import { fault, warning, type Finding } from './finding.js';

/** Undefined stands for a result whose columns are not all known, and which may therefore have any. */
type Labels = readonly string[] | undefined;

function keyOf({ file, line }: SourceLocation, name: string): string {
  return `${file}:${line}:${name}`;
}

/** A map is often shared by queries that each return some of its columns, so only a column that none returns is a fault. */
class ColumnLedger {
  readonly #returned = new Set<string>();
  readonly #absent = new Map<string, Finding>();

  faults(): Finding[] {
    return [...this.#absent].flatMap(([key, finding]) => (this.#returned.has(key) ? [] : [finding]));
  }

  /** Gives whether the result has any column of the map. */
  record(resultMap: ResultMap, prefix: string, labels: Labels, ancestors: readonly ResultMap[] = []): boolean {
    const path = [...ancestors, resultMap];
    const found = allMappings(resultMap).map((mapping) => {
      if (mapping.source === 'join') return this.#recordJoin(mapping, prefix, labels, path);
      if (mapping.source === 'resultSet')
        return !path.includes(mapping.resultMap) && this.record(mapping.resultMap, '', undefined, path);
      const { column, location } = mapping;
      if (typeof column !== 'string') return column !== undefined;
      const label = prefix + column;
      const isThere = labels?.some((one) => one.toLowerCase() === label.toLowerCase()) ?? true;
      const message = (): string =>
        `no query of this result map returns the column "${label}"${didYouMean(label, labels ?? [])}`;
      return this.#note(location, column, isThere, message);
    });
    const cases = [...(resultMap.discriminator?.cases.values() ?? [])].filter((chosen) => !path.includes(chosen));
    return [...found, ...cases.map((chosen) => this.record(chosen, prefix, labels, path))].includes(true);
  }

  #recordJoin(mapping: JoinMapping, outer: string, labels: Labels, path: readonly ResultMap[]): boolean {
    const { resultMap, columnPrefix = '', location, property = '' } = mapping;
    if (path.includes(resultMap) && (columnPrefix === '' || !labels)) return false;
    const prefix = outer + columnPrefix;
    const hasPrefix = labels?.some((label) => label.toLowerCase().startsWith(prefix.toLowerCase())) ?? true;
    if (columnPrefix !== '') {
      const message = (): string =>
        `no query returns a column with the prefix "${prefix}", so "${property}" stays empty`;
      this.#note(location, 'prefix', hasPrefix, message);
    }
    return hasPrefix && this.record(resultMap, prefix, labels, path);
  }

  #note(location: SourceLocation, name: string, isThere: boolean, message: () => string): boolean {
    const key = keyOf(location, name);
    if (isThere) this.#returned.add(key);
    else if (!this.#absent.has(key)) this.#absent.set(key, fault('result-column', location, message()));
    return isThere;
  }
}

/** A query may well return no row of some discriminator's case. */
function partsOfEveryRow(root: RowPlan): PropertySource[] {
  const parts = allParts(root);
  const ofCases = new Set(
    parts.flatMap((part) => (part.kind === 'choice' ? [...part.cases.values()].flatMap(allParts) : [])),
  );
  return parts.filter((part) => !ofCases.has(part));
}

/** The columns that a map cannot do without, such as a discriminator's. */
function mappingFaults(tried: TriedStatement, env: Environment): Finding[] {
  const { statement } = tried;
  return layoutsOf(tried)
    .filter(({ isOpen }) => !isOpen)
    .flatMap(({ columns }) => partsOfEveryRow(planRows(resultMapOf(statement), columns, env).root))
    .flatMap((part) =>
      part.kind === 'fault' && part.code !== 'NOT_REGISTERED'
        ? [fault('result-column', part.location ?? statement.location, part.reason, statement)]
        : [],
    );
}

function clashingLabels({ statement, trials }: TriedStatement): Finding[] {
  const clashing = new Set<string>();
  for (const { columns, queries } of trials) {
    const labels = (columns ?? queries[0]?.columns ?? []).flatMap(({ label }) => label?.toLowerCase() ?? []);
    for (const [index, label] of labels.entries())
      if (labels.indexOf(label) < index && !/^\d+$/.test(label)) clashing.add(label);
  }
  if (clashing.size === 0 || statement.kind !== 'select') return [];
  const names = [...clashing].map((label) => `"${label}"`).join(', ');
  const message = `several columns have the label ${names}, and only the first is read: give the others an alias`;
  return [warning('clashing-labels', statement.location, message, statement)];
}

/** Those of SQL that the server refused are read from its text, so that one fault does not hide another. */
function labelsOf({ trials }: TriedStatement, { settings }: Environment): Labels {
  const labels = trials.flatMap(({ variant, columns, refusals, queries }) => {
    const described = columns?.map(({ label, name }) => (settings.useColumnLabel ? label : (name ?? label)));
    const found = refusals.length > 0 ? queries[0]?.columns?.map(({ label }) => label) : described;
    return found?.length && !variant.hasOpenColumns ? found : [undefined];
  });
  return labels.every((label) => label !== undefined) ? [...new Set(labels)] : undefined;
}

export function resultFindings(all: readonly TriedStatement[], env: Environment): Finding[] {
  const ledger = new ColumnLedger();
  for (const tried of all) {
    const labels = labelsOf(tried, env);
    for (const [index, resultMap] of tried.statement.resultMaps.entries()) {
      ledger.record(resultMap, '', index === 0 ? labels : undefined);
    }
  }
  return [...ledger.faults(), ...all.flatMap((tried) => [...mappingFaults(tried, env), ...clashingLabels(tried)])];
}
