import type { FaultList } from '../fault-list.js';
import { jdbcTypeNames } from '../../model/jdbc-types.js';
import { didYouMean } from '../../base/suggest.js';
import type { SourceLocation } from '../../base/tybatis-error.js';

/** Where a part of a mapper in code was written, and where its faults go. */
export interface Place {
  readonly location: SourceLocation;
  readonly faults: FaultList;
  readonly statement?: string;
}

/** The kinds of value that an option takes, or its choices. */
type Rule = string | readonly string[];
export type OptionRules = Readonly<Record<string, Rule>>;

export const typingRules: OptionRules = { javaType: 'string', jdbcType: jdbcTypeNames, typeHandler: 'string' };

function kindOf(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'list' : typeof value;
}

export function report({ location, faults, statement }: Place, message: string): void {
  faults.add(location, message, statement);
}

function whyRefused(name: string, value: unknown, rule: Rule): string | undefined {
  if (typeof rule === 'string') {
    if (typeof value === 'number' && rule.includes('number') && !(value >= 0)) return 'must not be negative';
    return rule.split(' or ').includes(kindOf(value)) ? undefined : `takes ${rule}, not ${kindOf(value)}`;
  }
  if (rule.includes(value as string)) return undefined;
  const expected = rule.length > 5 ? `a known ${name}` : rule.join(' or ');
  return `must be ${expected}${typeof value === 'string' ? `, not "${value}"${didYouMean(value, rule)}` : ''}`;
}

/** For callers without a compiler: reports the options that break the rules, and returns the others. */
export function checkedOptions<Options extends object>(
  options: Options,
  rules: OptionRules,
  owner: string,
  place: Place,
): Partial<Options> {
  if (kindOf(options) !== 'object') {
    report(place, `${owner} takes an object of options, not ${kindOf(options)}`);
    return {};
  }
  const valid = Object.entries(options).filter(([name, value]) => {
    if (value === undefined) return false;
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    const problem = rule && whyRefused(name, value, rule);
    if (!rule) report(place, `${owner} has no option "${name}"${didYouMean(name, Object.keys(rules))}`);
    else if (problem) report(place, `${name} of ${owner} ${problem}`);
    return rule !== undefined && problem === undefined;
  });
  return Object.fromEntries(valid) as Partial<Options>;
}
