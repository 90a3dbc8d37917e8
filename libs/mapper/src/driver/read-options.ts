import { didYouMean } from '../base/suggest.js';
import { TybatisError } from '../base/tybatis-error.js';
import { longestTimerMs } from './cancellation.js';

function converted(name: string, given: unknown, fallback: unknown): unknown {
  if (typeof fallback === 'number') {
    const number = typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given;
    if (typeof number === 'number' && Number.isInteger(number) && number > 0 && number <= longestTimerMs) return number;
    throw new TybatisError('INVALID_CONFIG', `${name} must be a whole number from 1 to ${longestTimerMs}`);
  }
  if (typeof fallback === 'boolean') {
    if (given === true || given === 'true') return true;
    if (given === false || given === 'false') return false;
    throw new TybatisError('INVALID_CONFIG', `${name} must be true or false`);
  }
  if (typeof given !== 'string') throw new TybatisError('INVALID_CONFIG', `${name} must be text`);
  return given;
}

/**
 * Lays a URL's query over the defaults, and the options over both. Each value takes the type of its default.
 * `otherNames` are the options that the caller reads itself.
 */
export function readOptions<Settings extends object>(
  defaults: Settings,
  query: URLSearchParams,
  options: object,
  otherNames: readonly string[] = [],
): Settings {
  const settings = new Map<string, unknown>(Object.entries(defaults));
  const given: [string, unknown][] = [...query, ...Object.entries(options)];
  for (const [name, value] of given) {
    if (value === undefined || otherNames.includes(name)) continue;
    if (!settings.has(name)) {
      const hint = didYouMean(name, [...settings.keys(), ...otherNames]);
      throw new TybatisError('INVALID_CONFIG', `the datasource has no option "${name}"${hint}`);
    }
    settings.set(name, converted(name, value, settings.get(name)));
  }
  return Object.fromEntries(settings) as Settings;
}
