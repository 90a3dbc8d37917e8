import { readFile, stat } from 'node:fs/promises';
import { messageOf, TybatisError } from '@tybatis/mapper/tooling';

const largestFileBytes = 10_000_000;

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** Reads UTF-8 or, as PowerShell writes it, UTF-16. */
export async function readText(file: string): Promise<string> {
  const { size } = await stat(file);
  if (size > largestFileBytes)
    throw new TybatisError('LIMIT_EXCEEDED', `${file} is larger than ${largestFileBytes} bytes`);
  const bytes = await readFile(file);
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw new TybatisError('INVALID_ARGUMENT', `${file} is neither UTF-8 nor UTF-16; save it as UTF-8`);
  }
}

/** The parser's own message is not passed on, since it quotes the text, which may hold a password. */
export function parseJson(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const place = position === undefined ? '' : ` at line ${text.slice(0, Number(position)).split('\n').length}`;
    const advice = 'names and text need double quotes, and there can be no comments or trailing commas';
    throw new TybatisError('INVALID_ARGUMENT', `${subject} is not valid JSON${place}: ${advice}`);
  }
}
