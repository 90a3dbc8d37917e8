import type { SourceLocation } from '../../base/tybatis-error.js';

/** The place of an offset in a text that begins at `start`. */
export function locationAt(text: string, offset: number, { file, line }: SourceLocation): SourceLocation {
  return { file, line: line + text.slice(0, offset).split(/\r\n?|\n/).length - 1 };
}
