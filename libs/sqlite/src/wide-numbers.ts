import { TybatisError, type Column } from 'tybatis/extend';
import { scaleOf } from './columns.js';

/** A bound number with more digits than a double holds, which is no 64-bit integer either. */
export interface WideNumber {
  readonly index: number;
  readonly digits: `${number}`;
}

const exactDigits = 15;

export function isWide(text: string): text is `${number}` {
  if (text.length <= exactDigits || !/^[-+]?\d{1,300}(?:\.\d{1,300})?$/.test(text)) return false;
  if (!text.includes('.')) return BigInt.asIntN(64, BigInt(text)) !== BigInt(text);
  return (
    text
      .replace(/0+$/, '')
      .replace('.', '')
      .replace(/^[-+0]+/, '').length > exactDigits
  );
}

/** Such numbers are bound as text. */
export function wideNumbersIn(parameters: readonly unknown[]): WideNumber[] {
  const wide: WideNumber[] = [];
  parameters.forEach((digits, index) => {
    if (typeof digits === 'string' && isWide(digits)) wide.push({ index, digits });
  });
  return wide;
}

/** Refuses a write after which an integer or DECIMAL column would give back another number than MySQL's would. */
export function refuseRounding(
  wide: readonly WideNumber[],
  columns: readonly { readonly name: string; readonly type: string | null; readonly kind: Column['kind'] }[],
  written: readonly (readonly unknown[])[],
): void {
  const byDouble = new Map(wide.map((number) => [Number(number.digits), number]));
  for (const [at, { name, type, kind }] of columns.entries()) {
    if (kind !== 'integer' && kind !== 'bigint' && kind !== 'decimal') continue;
    const format = new Intl.NumberFormat('en-US', { maximumFractionDigits: scaleOf(type ?? '') ?? 0 });
    for (const row of written) {
      const cell = row[at] as number | `${number}`;
      const number = byDouble.get(Number(cell));
      if (!number || format.format(cell) === format.format(number.digits)) continue;
      const reason = `parameter ${number.index + 1} has more digits than SQLite keeps in the column ${name}; make that a TEXT column`;
      throw new TybatisError('VALUE_REJECTED', reason);
    }
  }
}
