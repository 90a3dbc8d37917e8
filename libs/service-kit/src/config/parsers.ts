import { isIP } from 'node:net';
import type { Parser } from './variables.js';

export function wholeNumber(least: number, most: number): Parser<number> {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new Error(`must be a whole number from ${least} to ${most}`);
  };
}

export function textOfLength(least: number, most: number): Parser<string> {
  return (text) => {
    const { length } = Array.from(text);
    if (length >= least && length <= most) return text;
    throw new Error(`must have ${least} to ${most} characters`);
  };
}

export function oneOf<const Choice extends string>(...choices: Choice[]): Parser<Choice> {
  return (text) => {
    const choice = choices.find((candidate) => candidate === text);
    if (choice === undefined) throw new Error(`must be one of ${choices.join(', ')}`);
    return choice;
  };
}

export function listOf<Item>(parse: Parser<Item>): Parser<Item[]> {
  return (text) => text.split(',').map((item) => parse(item.trim()));
}

export function serverUrl(...schemes: string[]): Parser<string> {
  return (text) => {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (url?.hostname && schemes.includes(url.protocol.slice(0, -1))) return text;
    throw new Error(`must be a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`);
  };
}

export function peerUrl(text: string): string {
  const { username, password, search, hash } = new URL(serverUrl('http', 'https')(text));
  if (username || password || search || hash) throw new Error('must have no credentials, query or fragment');
  return text.replace(/\/+$/, '');
}

/** Gives the origin as a browser writes it: in lower case, with no default port and no slash. */
export function webOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const origin = url?.host && !text.includes('*') ? `${url.protocol}//${url.host}` : undefined;
  if (origin !== undefined && origin === url?.href.replace(/\/$/, '')) return origin;
  throw new Error('must list origins such as https://shop.example.com, with no path and no *');
}

export function addressRange(text: string): string {
  const [, address = '', bits = '1'] = /^([^/]+)(?:\/(\d+))?$/.exec(text) ?? [];
  const version = isIP(address);
  if (version !== 0 && Number(bits) >= 1 && Number(bits) <= (version === 4 ? 32 : 128)) return text;
  throw new Error('must list IP addresses or CIDR ranges');
}
