import type { SqlStatement } from '../read-statement.js';
import { canHoldBlocks, controlWords } from '../split-statements.js';

/** Text up to a semicolon or a delimiter, with any BEGIN ... END in it whole. */
export interface Piece {
  readonly start: number;
  /** Where it starts but for comments. */
  readonly first: number;
  readonly end: number;
  readonly reading: SqlStatement;
}

function isProgram({ reading }: Piece): boolean {
  return canHoldBlocks(reading.tokens, 0);
}

/** MariaDB also takes control statements outside a program, and packages. */
function opensBlock({ reading: { verb, list, tokens } }: Piece): boolean {
  if (verb === 'create') return tokens.slice(0, 12).some(({ value }) => value === 'package');
  return [...controlWords, 'declare', 'begin'].includes(verb) || list.isSymbol(1, ':');
}

function closesBlock({ reading: { verb, list } }: Piece, isDelimited: boolean): boolean {
  // Under the usual delimiter a lone END is SQLite's COMMIT.
  return (
    verb === 'until' ||
    (verb === 'end' && (isDelimited || list.isWord(1, ...controlWords))) ||
    (isDelimited && verb === 'begin')
  );
}

/**
 * Puts a program whose body is an IF or a loop, and so has no BEGIN to tell its end by, together again.
 * `isDelimited`: the pieces are all that stood before one delimiter other than the semicolon.
 */
export function joinPrograms(pieces: readonly Piece[], isDelimited: boolean): Piece[] {
  const joined: Piece[] = [];
  let open: number | undefined;
  for (const piece of pieces) {
    const opener = open === undefined ? undefined : joined[open];
    if (open !== undefined && opener && closesBlock(piece, isDelimited)) {
      joined.length = open;
      joined.push({ ...opener, end: piece.end });
      continue;
    }
    if (isProgram(piece) || (isDelimited && open === undefined && opensBlock(piece))) open = joined.length;
    joined.push(piece);
  }
  return joined;
}
