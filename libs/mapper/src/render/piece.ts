import { TybatisError, type SourceLocation } from '../base/tybatis-error.js';
import { javaTrim } from './expression/convert.js';
import { parsePlaceholder, splitMarkers } from '../model/syntax/placeholders.js';
import { failing, tryParse } from '../model/syntax/try-parse.js';
import { compilePlaceholder, type ValueReader } from './compile-placeholder.js';
import type { Frame, Scope, Step } from './frame.js';

/** Text with a `?` for each of its `#{}`. */
export interface Piece {
  readonly sql: string;
  readonly readers: readonly ValueReader[];
  readonly isBlank: boolean;
}

export function placeholderCompiler(scope: Scope, location: SourceLocation): (content: string) => ValueReader {
  return (content) => {
    const parsed = tryParse(parsePlaceholder, content);
    return parsed instanceof TybatisError ? failing(parsed, location) : compilePlaceholder(parsed, scope, location);
  };
}

export function pieceOf(text: string, readerFor: (content: string) => ValueReader): Piece {
  const { markers, tail } = splitMarkers(text, '#{');
  const sql = markers.reduce((before, marker) => `${before}${marker.before}?`, '') + tail;
  return { sql, readers: markers.map(({ content }) => readerFor(content)), isBlank: javaTrim(text) === '' };
}

/** A piece as it is appended, after the scope's gap. Text that is absent writes nothing. */
export function compilePiece(text: string | undefined, scope: Scope, location: SourceLocation): Piece {
  return pieceOf(text === undefined ? '' : scope.gap + text, placeholderCompiler(scope, location));
}

export function pushValues(frame: Frame, readers: readonly ValueReader[]): void {
  for (const read of readers) frame.values.push(read(frame));
}

/** For a prefix or separator, which is known to be needed only after what follows it has been written. */
export function insertValues(frame: Frame, at: number, readers: readonly ValueReader[]): void {
  if (readers.length > 0) frame.values.splice(at, 0, ...readers.map((read) => read(frame)));
}

export function writePiece(frame: Frame, { sql, readers, isBlank }: Piece): void {
  frame.write(sql, isBlank);
  pushValues(frame, readers);
}

export function stepOf(part: Piece | Step): Step {
  return typeof part === 'function' ? part : (frame) => writePiece(frame, part);
}
