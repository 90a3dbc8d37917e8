import { MapEntry } from './expression/values.js';
import type { ValueReader } from './compile-placeholder.js';
import type { Frame } from './frame.js';

export type Loop = (frame: Frame, items: readonly unknown[]) => void;

/** Makes an item and its position the loop's current ones. */
export type Enter = (frame: Frame, item: unknown, at: number) => void;

const isBindable = `(typeof value === 'object' ? value === null || value instanceof Date : value !== undefined && typeof value !== 'function')`;

function valueCode({ itemPath }: ValueReader, index: number, itemSlot: number | undefined): string {
  const general = `{ enter(frame, item, at); values[next++] = read${index}(frame); }`;
  if (itemPath === undefined || itemPath.slot !== itemSlot) return general;
  const key = JSON.stringify(itemPath.field ?? '');
  const value =
    itemPath.field === undefined ? 'item' : `hasFields && inherited[${key}] === undefined ? item[${key}] : undefined`;
  return `value = ${value}; if ${isBindable} values[next++] = bind${index}(value, item); else ${general}`;
}

/**
 * Pushes the values of every item. Code of its own for each loop lets the engine read `#{item}` and `#{item.field}` as
 * fast as a hand-written loop. It takes only simple values, and leaves all else, errors too, to the general readers.
 */
export function itemValuesLoop(readers: readonly ValueReader[], itemSlot: number | undefined, enter: Enter): Loop {
  const source = `
    ${readers.map((_, at) => `const read${at} = readers[${at}], bind${at} = read${at}.itemPath?.bind;`).join('\n')}
    return (frame, items) => {
      const values = frame.values;
      let at = 0, next = values.length, value;
      // Growing a long array step by step costs more than filling it.
      if (items.length > 100) values.length += items.length * ${readers.length};
      try {
        for (; at < items.length; at += 1) {
          const item = items[at];
          const hasFields = typeof item === 'object' && item !== null && !(item instanceof Map || item instanceof MapEntry);
          ${readers.map((reader, at) => valueCode(reader, at, itemSlot)).join('\n')}
        }
      } catch (error) {
        enter(frame, items[at], at);
        for (const read of readers) read(frame);
        throw error;
      }
    };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- names enter only as escaped literals
  const create = new Function('readers', 'enter', 'inherited', 'MapEntry', source) as (...parts: unknown[]) => Loop;
  return create(readers, enter, Object.prototype, MapEntry);
}
