import type { Column } from '../driver/driver.js';
import { didYouMean } from '../base/suggest.js';
import type { SourceLocation } from '../base/tybatis-error.js';
import type { Settings } from '../model/settings.js';
import type { ValueType } from '../model/values/type-registry.js';
import { fault, type CellPlan, type FaultPlan } from './plan.js';

/** A column as a map with a column prefix sees it. */
export interface LabelledColumn {
  /** Without the prefix. */
  readonly label: string;
  readonly column: number;
}

/** Finds columns as JDBC does: in any letter case, and of several with one label the leftmost. */
export class Layout {
  readonly #labels: readonly string[];
  readonly #positions = new Map<string, number>();
  readonly #byPrefix = new Map<string, readonly LabelledColumn[]>();

  constructor(
    readonly columns: readonly Column[],
    { useColumnLabel }: Settings,
  ) {
    this.#labels = columns.map(({ label, name }) => (useColumnLabel ? label : (name ?? label)));
    for (const [position, label] of [...this.#labels.entries()].reverse()) {
      this.#positions.set(label.toUpperCase(), position);
    }
  }

  find(prefix: string, label: string | undefined): number | undefined {
    return label === undefined ? undefined : this.#positions.get(prefix + label.toUpperCase());
  }

  /** The positions of columns that a mapping cannot do without. */
  require(prefix: string, labels: readonly string[], location: SourceLocation): number[] | FaultPlan {
    const absent = labels.find((label) => this.find(prefix, label) === undefined);
    if (absent === undefined) return labels.flatMap((label) => this.find(prefix, label) ?? []);
    const wanted = prefix.toLowerCase() + absent;
    return fault(`the result has no column "${wanted}"${didYouMean(wanted, this.#labels)}`, location);
  }

  requireCell(prefix: string, label: string, type: ValueType, location: SourceLocation): CellPlan | FaultPlan {
    const found = this.require(prefix, [label], location);
    return Array.isArray(found) ? cellPlan(found[0] ?? 0, type, location) : found;
  }

  under(prefix: string): readonly LabelledColumn[] {
    const known = this.#byPrefix.get(prefix);
    if (known) return known;
    const columns = [...new Set(this.#labels)]
      .filter((label) => label.toUpperCase().startsWith(prefix))
      .map((label) => ({ label: label.slice(prefix.length), column: this.find('', label) ?? 0 }));
    this.#byPrefix.set(prefix, columns);
    return columns;
  }
}

export function cellPlan(column: number, type: ValueType, location: SourceLocation): CellPlan | FaultPlan {
  return type.kind === 'missing' ? fault(type.reason, location, 'NOT_REGISTERED') : { kind: 'cell', column, type };
}
