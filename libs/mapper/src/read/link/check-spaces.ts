import type { FaultList } from '../fault-list.js';
import type { TextNode } from '../../model/sql-node.js';
import type { Dialect } from '../../sql/dialect.js';
import { tokenize } from '../../sql/tokenize.js';
import { locationAt } from '../xml/location-at.js';

const falseSpace = /[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/;

/** SQL pasted from a web page can hold characters that look like spaces, which the server reads as part of a name. */
export function checkSpaces({ text, location }: TextNode, dialect: Dialect, faults: FaultList): void {
  if (!falseSpace.test(text)) return;
  // To the tokenizer `#{` would start a comment.
  const { tokens } = tokenize(text.replaceAll('#{', ' {'), dialect);
  const word = tokens.find(({ kind, value }) => kind === 'word' && falseSpace.test(value));
  if (!word) return;
  const code = word.value.charCodeAt(word.value.search(falseSpace)).toString(16).toUpperCase().padStart(4, '0');
  const message = `the SQL has the character U+${code}, which looks like a space but is none; replace it with a space`;
  faults.tolerating(() => faults.add(locationAt(text, word.start, location), message));
}
