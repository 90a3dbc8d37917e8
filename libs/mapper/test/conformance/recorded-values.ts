/** The suites tag the values that JSON has no form for. */
export function revive(json) {
  return JSON.parse(JSON.stringify(json), (_key, value) => {
    if (value === null || typeof value !== 'object') return value;
    if ('$date' in value) return new Date(value.$date);
    if ('$bytes' in value) return Buffer.from(value.$bytes, 'hex');
    if ('$bigint' in value) return BigInt(value.$bigint);
    if ('$set' in value) return new Set(value.$set);
    if ('$map' in value) return new Map(Object.entries(value.$map));
    // Java has a class for each of the last four, where JavaScript has a string.
    return value.$array ?? value.$decimal ?? value.$uuid ?? value.$day ?? value.$time ?? value;
  });
}

/** A result as the suites record it: no null properties, and cycles cut off at `depth`. */
export function asRecorded(value, depth = 12) {
  if (value instanceof Date) return { $date: value.toISOString() };
  if (value instanceof Uint8Array) return { $bytes: Buffer.from(value).toString('hex') };
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value.toString();
  if (typeof value !== 'object' || value === null) return value ?? null;
  if (depth === 0) return '...';
  if (Array.isArray(value) || value instanceof Set) return Array.from(value, (item) => asRecorded(item, depth - 1));
  const recorded = {};
  for (const [key, item] of value instanceof Map ? value : Object.entries(value)) {
    if (item !== null && item !== undefined) recorded[key] = asRecorded(item, depth - 1);
  }
  return recorded;
}

export function withoutSpacing(sql) {
  return sql
    .split(/\s*([(),;])\s*/)
    .join('')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/;$/, '');
}
