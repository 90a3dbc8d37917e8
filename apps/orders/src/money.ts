import type { TypeHandler } from 'tybatis';

/** Takes a decimal that has at most two places. No amount is ever a floating-point number. */
export function toCents(amount: string): bigint {
  const [whole = '', fraction = ''] = amount.split('.');
  return BigInt(whole + fraction.padEnd(2, '0'));
}

export function fromCents(cents: bigint | number | string): string {
  const digits = String(cents).padStart(3, '0');
  return `${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

const cents: TypeHandler<string> = { toSql: toCents, fromSql: (stored) => fromCents(stored as number) };

export const typeHandlers = { cents };
