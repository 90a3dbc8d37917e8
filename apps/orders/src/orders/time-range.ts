import { invalid } from '@tybatis/service-kit';
import { Type } from 'typebox';

export const RangeEnd = Type.Optional(
  Type.Unsafe<string>({
    type: 'string',
    maxLength: 40,
    anyOf: [{ format: 'date-time' }, { format: 'date' }],
    description: 'Inclusive. A time with its offset, or a whole day in UTC.',
  }),
);

function timeOf(field: string, text: string | undefined, timeOfDay: string): Date | undefined {
  if (text === undefined) return undefined;
  const time = new Date(text.length === 'YYYY-MM-DD'.length ? `${text}T${timeOfDay}Z` : text);
  const year = time.getUTCFullYear();
  if (year >= 1000 && year <= 9999) return time;
  throw invalid(`querystring/${field}`, 'must be a time in the years 1000 to 9999');
}

export function timeRange(from: string | undefined, to: string | undefined): { from?: Date; to?: Date } {
  return { from: timeOf('from', from, '00:00:00.000'), to: timeOf('to', to, '23:59:59.999') };
}
