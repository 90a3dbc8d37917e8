import { didYouMean, isWord } from '@tybatis/mapper/tooling';
import { claimsIn } from '../branches/condition.js';
import { standInName } from '../branches/fill-pastes.js';
import type { Branch, Line } from '../branches/outline.js';
import type { TriedStatement, PlacedRefusal, Trial } from '../trials/try-statements.js';
import { sameName } from '../sql/scope.js';
import { fault, warning, type Finding } from './finding.js';
import { lineAt } from './locate.js';

type Objection = PlacedRefusal & { readonly kind: Exclude<PlacedRefusal['kind'], 'cannot-prepare'> };

/** The tables that the statements themselves create, which need not exist yet. In lower case. */
export function createdTables(tried: readonly TriedStatement[]): Set<string> {
  const lists = tried.flatMap(({ trials }) => trials.flatMap(({ queries }) => queries.map(({ list }) => list)));
  return new Set(
    lists.flatMap((list) => {
      const at = list.isWord(0, 'create') ? list.tokens.findIndex((token) => isWord(token, 'table', 'view')) : -1;
      return at < 0 ? [] : list.valueAt(list.nameFrom(at + (list.isWord(at + 1, 'if') ? 4 : 1)).end - 1).toLowerCase();
    }),
  );
}

/** Whether the fault is the mapper's, and not that of a guess at what `${}` pastes. */
function isObjection(refusal: PlacedRefusal, { variant }: Trial, created: ReadonlySet<string>): refusal is Objection {
  const { kind, name = '', message } = refusal;
  if (kind === 'cannot-prepare' || message.includes(standInName)) return false;
  if (kind === 'unknown-table' && created.has(name.toLowerCase())) return false;
  if (variant.certainty === 'full') return true;
  return (
    variant.certainty === 'names' && (kind === 'unknown-table' || kind === 'unknown-column') && !/^\d*$/.test(name)
  );
}

function suggestion({ kind, name = '', qualifier, offsets }: Objection, { queries }: Trial): string {
  const [offset = 0] = offsets;
  const query = queries.findLast(({ list }) => (list.tokens[0]?.start ?? 0) <= offset);
  if (!query) return '';
  if (kind === 'unknown-table')
    return didYouMean(name, query.catalogue.schema?.tables.map((table) => table.name) ?? []);
  if (kind !== 'unknown-column') return '';
  const scope = query.scopeAt(query.list.tokens.findIndex(({ start }) => start === offset));
  const relations = scope?.relations.filter(({ alias }) => qualifier === undefined || sameName(alias, qualifier)) ?? [];
  return didYouMean(
    name,
    relations.flatMap(({ columns = [] }) => columns.flatMap(({ label }) => label ?? [])),
  );
}

/** A line that the server has accepted in another variant is at fault only in some company. */
function blame(
  { variant }: Trial,
  refusal: Objection,
  accepted: ReadonlySet<Line>,
): { line?: Line; isAlwaysWrong: boolean } {
  const isSuspect = (line: Line): boolean => !line.isAffix && !accepted.has(line);
  const named = refusal.offsets.flatMap((offset) => lineAt(variant, offset) ?? []);
  const [first] = named;
  // The server notices a stray comma only at the word after it.
  const before = first ? variant.lines.slice(0, variant.lines.indexOf(first)) : [];
  const suspect = named.find(isSuspect) ?? before.findLast(isSuspect) ?? variant.lines.find(isSuspect);
  const line = refusal.name === undefined ? (suspect ?? first) : (named.find(isSuspect) ?? first ?? suspect);
  return { line, isAlwaysWrong: suspect !== undefined };
}

/** Tests that call the application's own code may exclude each other without showing it. */
function mayBeUnreachable({ variant }: Trial): boolean {
  const isOpaque = ({ condition }: Branch): boolean => claimsIn(condition).some((claim) => claim.isOpaque);
  return variant.isFull && variant.branches.some(isOpaque);
}

/** What the server refused. */
export function serverFaults({ statement, trials }: TriedStatement, created: ReadonlySet<string>): Finding[] {
  const accepted = new Set(trials.flatMap(({ variant, columns }) => (columns ? variant.lines : [])));
  const faults: Finding[] = [];
  const conditional: Finding[] = [];
  for (const trial of trials) {
    const { isFull } = trial.variant;
    for (const refusal of trial.refusals) {
      if (!isObjection(refusal, trial, created)) continue;
      const { kind } = refusal;
      const message = refusal.message + suggestion(refusal, trial);
      const { line, isAlwaysWrong } = blame(trial, refusal, accepted);
      const { location } = line ?? statement;
      // The variants that combine branches repeat the faults of each, from another side.
      if (isFull && faults.some((known) => known.message === message || (kind === 'syntax' && known.rule === kind)))
        continue;
      const qualified = `${message}, when ${isFull ? 'several branches are taken together' : 'optional branches are left out'}`;
      if (mayBeUnreachable(trial) || !(isAlwaysWrong || isFull))
        conditional.push(warning('optional-branch', location, qualified, statement));
      else faults.push(fault(kind, location, isAlwaysWrong ? message : qualified, statement));
    }
  }
  return [...faults, ...conditional.slice(0, faults.length === 0 ? 1 : 0)];
}

/** Whether some of a statement's SQL got no verdict from the server. */
export function isUnchecked({ trials }: TriedStatement, created: ReadonlySet<string>): boolean {
  const isUndecided = (trial: Trial): boolean =>
    !trial.columns && !trial.refusals.some((refusal) => isObjection(refusal, trial, created));
  return trials.some((trial) => isUndecided(trial) && (trial.queries.length > 0 || trials.length === 1));
}
