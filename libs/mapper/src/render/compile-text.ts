import { LRUCache } from 'lru-cache';
import type { TextNode } from '../model/sql-node.js';
import type { SourceLocation } from '../base/tybatis-error.js';
import { compileExpression } from './expression/compile-expression.js';
import { textOf } from './expression/convert.js';
import { placeholdersAround, splitMarkers, unknownText, type MarkedText } from '../model/syntax/placeholders.js';
import type { ValueReader } from './compile-placeholder.js';
import type { Frame, Scope, Step } from './frame.js';
import { mapperTextTest } from './mapper-text.js';
import { compilePiece, pieceOf, placeholderCompiler, writePiece, type Piece } from './piece.js';
import { RawSql } from '../model/raw.js';
import { isInert, unsafe } from './safe-text.js';

const pathText = /^[\p{L}\p{N}\p{M}_$.[\]-]*$/u;

/** For each `${}`, whether it stands inside a `#{}`. */
function insidePlaceholders(text: MarkedText): boolean[] {
  const marks = (part: string, isInside: boolean): boolean[] =>
    part
      .split(unknownText)
      .slice(1)
      .map(() => isInside);
  const markers = text.markers.map((marker) => ({ ...marker, before: marker.before.replaceAll(unknownText, ' ') }));
  const around = placeholdersAround({ markers, tail: text.tail });
  return around.markers.flatMap(({ before, content }) => [...marks(before, false), ...marks(content, true)]);
}

function compileSubstitution(
  source: string,
  isInPlaceholder: boolean,
  scope: Scope,
  location: SourceLocation,
): (frame: Frame) => string {
  const { settings, dialect } = scope.env;
  const evaluate = compileExpression(source, scope, location);
  const trustsAll = settings.substitution === 'raw';
  const isMapperText = mapperTextTest(source, scope);
  return (frame) => {
    const value = evaluate(frame);
    const text = textOf(value ?? '');
    if (trustsAll || value instanceof RawSql || isMapperText?.(frame)) return text;
    if (isInPlaceholder)
      return pathText.test(text)
        ? text
        : unsafe({ source, location }, 'is inside #{}, where only a name or an index passes');
    if (isInert(text, dialect)) return text;
    (frame.held ??= []).push({ text, source, location });
    return unknownText;
  };
}

/** The placeholders of a text with `${}` are known only at run time, but mostly recur. */
function rememberingCompiler(scope: Scope, location: SourceLocation): (content: string) => ValueReader {
  const compile = placeholderCompiler(scope, location);
  let readers: LRUCache<string, ValueReader> | undefined;
  return (content) => {
    readers ??= new LRUCache({ maxSize: 50_000, sizeCalculation: (_reader, key) => key.length + 40 });
    let reader = readers.get(content);
    if (reader === undefined) readers.set(content, (reader = compile(content)));
    return reader;
  };
}

/** A fixed piece, unless the text has a `${}`. */
export function compileText({ text, location }: TextNode, scope: Scope): Piece | Step {
  const marked = splitMarkers(text, '${');
  if (marked.markers.length === 0) return compilePiece(marked.tail, scope, location);
  const isInside = insidePlaceholders(marked);
  const parts = marked.markers.map(({ before, content }, index) => ({
    before,
    substitute: compileSubstitution(content, isInside[index] ?? false, scope, location),
  }));
  const readerFor = rememberingCompiler(scope, location);
  return (frame) => {
    let joined: string = scope.gap;
    for (const { before, substitute } of parts) joined += before + substitute(frame);
    writePiece(frame, pieceOf(joined + marked.tail, readerFor));
  };
}
