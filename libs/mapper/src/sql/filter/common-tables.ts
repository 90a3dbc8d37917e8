import type { Span } from '../token-list.js';
import { readWith } from '../with-clause.js';
import { loosely } from './coverage.js';
import { nameSql, pathOf, refuse, tokenSpan, type CommonName, type Place } from './place.js';

const prefix = 'tybatis_';

function commonNameAt(place: Place, at: number): CommonName {
  const [name = ''] = pathOf(place, tokenSpan(at));
  return { name, key: place.rules.nameKey(name, place.list.tokens[at]?.kind !== 'word'), isDoubtful: false };
}

/**
 * A common table that could hide a covered table gets another name. Should a server not see it from where we do, the
 * statement then fails, where it would have read that table unfiltered.
 */
function rename({ list, edits, dialect, coverage }: Place, at: number, { name, key }: CommonName): boolean {
  const isRenamed = coverage.covers([name]) && !key.startsWith(prefix);
  if (isRenamed) edits.replace(list.tokens[at], dialect.quoteName(prefix + key));
  return isRenamed;
}

/** Filters any WITH clause that starts the span. Gives the rest of the span, and the place as that sees it. */
export function filterWith(place: Place, span: Span): [Place, Span] {
  const clause = readWith(place.list, span) ?? refuse('its WITH clause cannot be read');
  const tables = clause.tables.map((table) => ({ ...table, common: commonNameAt(place, table.nameAt) }));
  const names = tables.map(({ common }) => common);
  const seeing = (seen: readonly CommonName[]): Place => ({ ...place, commonNames: [...seen, ...place.commonNames] });
  for (const [index, { nameAt, body, common }] of tables.entries()) {
    rename(place, nameAt, common);
    let seen = names;
    if (!place.rules.seesAllCommonTables) {
      seen = clause.isRecursive
        ? names.map((name, other) => ({ ...name, isDoubtful: other > index }))
        : names.slice(0, index);
    }
    place.filterNested(seeing(seen), body);
  }
  return [seeing(names), { ...span, start: clause.end }];
}

/** The common table that a name where a table stands means, if any. */
export function commonTableOf(place: Place, name: Span): CommonName | undefined {
  if (name.end - name.start > 1 || place.commonNames.length === 0) return undefined;
  const written = commonNameAt(place, name.start);
  const found = place.commonNames.find((common) => loosely(common.name) === loosely(written.name));
  if (!found || (found.key === written.key && !found.isDoubtful)) return found;
  if (!place.coverage.covers([written.name]) && !place.coverage.covers([found.name])) return undefined;
  refuse(`${written.name} may mean a table or a common table, as the server has it`);
}

/** Makes a name follow its common table's. `keepsName` is for where columns may be qualified with it. */
export function followRenaming(place: Place, name: Span, common: CommonName, keepsName: boolean): void {
  if (rename(place, name.start, common) && keepsName)
    place.edits.after(place.list.tokens[name.start], ` ${nameSql(place, name)}`);
}
