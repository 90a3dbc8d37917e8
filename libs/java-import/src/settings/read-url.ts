import { driverUrl } from '@tybatis/mapper/tooling';
import { TybatisError } from 'tybatis';
import type { Notes } from '../notes.js';
import type { Property } from './spring-files.js';

/** What a JDBC URL says about results. Its host and account are never kept. */
export interface Database {
  /** Such as `mysql`. */
  readonly vendor: string;
  readonly driverOptions: { readonly timezone?: string; readonly multipleStatements?: true };
}

const withoutCounterpart: readonly (readonly [RegExp, string])[] = [
  [
    /[?&]useAffectedRows=true/i,
    'useAffectedRows has no counterpart: an update counts the rows that it matched. Check the callers that compare the count.',
  ],
  [/[?&]zeroDateTimeBehavior=round/i, 'zeroDateTimeBehavior=round has no counterpart: a zero date is read as null.'],
  [/[?&]sessionVariables=/i, "sessionVariables is not moved. Set them in the driver's options or on the server."],
  [/[?&]currentSchema=/i, "currentSchema is not moved. Set the schema in the driver's options or on the account."],
];

/** Java writes an offset as `GMT+8`. */
function zoneOf(name: string): string {
  const [, sign, hours = '', minutes = '00'] = /^(?:GMT|UTC)?([+-])(\d\d?):?(\d\d)?$/i.exec(name) ?? [];
  return sign === undefined ? name : `${sign}${hours.padStart(2, '0')}:${minutes}`;
}

/** Only the parameters are read, since the rest is often placeholders. */
function translated(url: string): URLSearchParams {
  const parameters =
    url.match(/(?<=[?&])(?:serverTimezone|connectionTimeZone|allowMultiQueries)=(?!LOCAL)[^&$]+(?=&|$)/g) ?? [];
  try {
    return new URL(driverUrl(`jdbc:mysql://host/?${parameters.join('&')}`, new Map(), new Set())).searchParams;
  } catch (error) {
    if (error instanceof TybatisError) return new URLSearchParams();
    throw error;
  }
}

export function readUrl({ value: url, place }: Property, notes: Notes): Database {
  const vendor = /^jdbc:(?:p6spy:|log4jdbc:)?(\w+):/i.exec(url)?.[1]?.toLowerCase() ?? '';
  const options = translated(url);
  const zone = options.get('timezone');
  if (!/^(?:mysql|mariadb|postgresql|sqlite)$/.test(vendor))
    notes.add(
      'setting',
      place,
      `tybatis has no driver for ${vendor}. Use MySQL, MariaDB, PostgreSQL or SQLite, and run tybatis check.`,
    );
  else if (zone === null)
    notes.add(
      'setting',
      place,
      "The URL names no time zone, so Java used its machine's. tybatis uses UTC: if your rows hold local time, set timezone in driverOptions.",
    );
  for (const [pattern, message] of withoutCounterpart) if (pattern.test(url)) notes.add('setting', place, message);
  return {
    vendor,
    driverOptions: {
      ...(zone !== null && { timezone: zoneOf(zone) }),
      ...(options.get('multipleStatements') === 'true' && { multipleStatements: true }),
    },
  };
}
