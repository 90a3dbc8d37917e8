const width = 120;

/** TypeScript that is printed as it is. */
export class Code {
  constructor(readonly text: string) {}
}

export function indented(text: string): string {
  // The lines of a template literal are SQL, which must stay as it is.
  return text.replaceAll(/(?<=[(,:\n] *)`(?:\\[^]|[^`\\])*`(?=[,)\n])|\n(?=.)/g, (part) =>
    part === '\n' ? '\n  ' : part,
  );
}

export function quoted(text: string): string {
  if (/\n./s.test(text) && !/[\r\0\u2028\u2029]/.test(text)) return `\`${text.replaceAll(/[`\\]|\$(?=\{)/g, '\\$&')}\``;
  const json = JSON.stringify(text);
  if (text.includes("'") && !text.includes('"')) return json;
  return `'${json.slice(1, -1).replaceAll(/\\.|'/g, (part) => (part === '\\"' ? '"' : part === "'" ? "\\'" : part))}'`;
}

export function keyOf(name: string): string {
  if (name === '__proto__') return "['__proto__']";
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name) ? name : quoted(name);
}

/** One item on each line. */
export function block(open: string, items: readonly string[], close: string): string {
  return items.length === 0 ? open + close : `${open}${indented(`\n${items.join(',\n')},`)}\n${close}`;
}

/** On one line if that fits after `used` columns. */
export function enclosed(open: string, items: readonly string[], close: string, used: number): string {
  const pad = open.endsWith('{') && items.length > 0 ? ' ' : '';
  const line = open + pad + items.join(', ') + pad + close;
  return used + line.length < width && !line.includes('\n') ? line : block(open, items, close);
}

/** A value as a literal, without the properties that are undefined. */
export function print(value: unknown, used = 0): string {
  if (value instanceof Code) return value.text;
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value))
    return enclosed(
      '[',
      value.map((item) => print(item, 8)),
      ']',
      used,
    );
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return enclosed(
    '{',
    entries.map(([key, item]) => `${keyOf(key)}: ${print(item, key.length + 8)}`),
    '}',
    used,
  );
}

/** A call. Where it is too long, an object at its end opens on the first line if it can. */
export function call(callee: string, args: readonly unknown[], used: number): string {
  const texts = args.map((arg) => print(arg, 4));
  const plain = enclosed(`${callee}(`, texts, ')', used);
  const head = `${callee}(${texts
    .slice(0, -1)
    .map((text) => `${text}, `)
    .join('')}`;
  const hugs =
    plain.includes('\n') && texts.at(-1)?.startsWith('{') && !head.includes('\n') && used + head.length < width;
  return hugs ? `${head}${print(args.at(-1), width)})` : plain;
}

/** A doc comment and its line break, or nothing. */
export function docComment(lines: readonly string[]): string {
  const safe = lines.map((line) => line.replaceAll('*/', '*\\/').replaceAll(/[\u2028\u2029]/g, ' '));
  if (safe.length <= 1) return safe.length === 0 ? '' : `/** ${safe.join('')} */\n`;
  return `/**\n${safe.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}

const reservedWords = new Set(
  'arguments await debugger delete eval export function in let typeof var with yield undefined'.split(' '),
);

/** Java allows some names that TypeScript keeps for itself. */
export function variableName(name: string): string {
  return reservedWords.has(name) ? `${name}_` : name;
}
