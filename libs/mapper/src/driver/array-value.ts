import { shareClass } from '../base/process-wide.js';
import type { SqlValue } from './driver.js';

/** A list that is bound as one SQL array. It reaches only a driver whose dialect `hasArrays`. */
export class ArrayValue {
  /** An item that is itself a list adds a dimension. */
  constructor(readonly items: readonly SqlValue[]) {}

  /** The items as JSON, which is how plugins and `render` see them. */
  get text(): string {
    const shown = (item: SqlValue): string => {
      if (item instanceof ArrayValue) return item.text;
      if (item instanceof Uint8Array) return `"${Buffer.from(item).toString('hex')}"`;
      return typeof item === 'string' || item instanceof Date ? JSON.stringify(item) : String(item);
    };
    return `[${this.items.map(shown).join()}]`;
  }

  /** The same as `text`. */
  toString(): string {
    return this.text;
  }
}
shareClass(ArrayValue, 'ArrayValue');
