import { isAbsolute, relative, sep } from 'node:path';

/** What the command knows of the process that it runs in. */
export interface Terminal {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly out: (text: string) => void;
  readonly err: (text: string) => void;
}

/** A mistyped option can put a URL where its text is quoted back. */
export function withoutPasswords(text: string): string {
  return text.replaceAll(/(:\/{1,2}[^:/\s]*:)[^\n]*@/g, '$1***@').replaceAll(/\b(password=)[^&\s"']+/gi, '$1***');
}

/** From the working folder, if the file lies below it. */
export function shownPath({ cwd }: Terminal, file: string): string {
  const path = isAbsolute(file) ? relative(cwd, file) : file;
  return path === '' || path.startsWith(`..${sep}`) ? file : path;
}

export function printJson(terminal: Terminal, value: unknown): void {
  terminal.out(`${JSON.stringify(value, undefined, 2)}\n`);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
