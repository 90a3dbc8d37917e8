import { didYouMean, isWord } from '@tybatis/mapper/tooling';
import { claimsIn } from '../branches/condition.js';
import { standInName } from '../branches/fill-pastes.js';
import type { Line } from '../branches/outline.js';
import type { Examined, PlacedRefusal, Trial } from '../examine/examine.js';
import { sameName } from '../sql/scope.js';
import { fault, warning, type Finding } from './finding.js';
import { lineAt } from './locate.js';

type Objection = PlacedRefusal & { readonly kind: Exclude<PlacedRefusal['kind'], 'cannot-prepare'> };

/** The tables that the statements themselves create, which need not exist yet. In lower case. */
export function createdTables(examined: readonly Examined[]): Set<string> {
  const lists = examined.flatMap(({ trials }) => trials.flatMap(({ queries }) => queries.map(({ list }) => list)));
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

/** The line to blame: one that the server has not accepted in any other variant, as near the fault as can be. */
function suspectLine({ variant }: Trial, named: readonly Line[], accepted: ReadonlySet<Line>): Line | undefined {
  const isSuspect = (line: Line): boolean => !line.isAffix && !accepted.has(line);
  const before = named[0] ? variant.lines.slice(0, variant.lines.indexOf(named[0])) : [];
  return named.find(isSuspect) ?? before.findLast(isSuspect) ?? variant.lines.find(isSuspect);
}

/** What the server refused. A line that it accepts in other variants is at fault only in some company. */
export function serverFaults({ statement, trials }: Examined, created: ReadonlySet<string>): Finding[] {
  const accepted = new Set(trials.flatMap(({ variant, columns }) => (columns ? variant.lines : [])));
  const faults = new Map<string, Finding>();
  const conditional: Finding[] = [];
  for (const trial of trials) {
    const { variant } = trial;
    for (const refusal of trial.refusals) {
      if (!isObjection(refusal, trial, created)) continue;
      const message = refusal.message + suggestion(refusal, trial);
      const named = refusal.offsets.flatMap((offset) => lineAt(variant, offset) ?? []);
      const suspect = suspectLine(trial, named, accepted);
      const { location } =
        (refusal.name === undefined ? suspect : (named.find((line) => line === suspect) ?? named[0])) ??
        named[0] ??
        statement;
      const isUnderstood = variant.branches.every(({ condition }) => claimsIn(condition).every((one) => !one.isOpaque));
      if (suspect) {
        // The variants that combine branches repeat the faults of each, from another side.
        const key = refusal.name === undefined ? refusal.kind : message;
        const isRepeat = variant.isFull && [...faults.keys()].some((known) => known.startsWith(key));
        if (!isRepeat)
          faults.set(`${key} ${location.file}:${location.line}`, fault(refusal.kind, location, message, statement));
      } else if (variant.isFull && isUnderstood) {
        conditional.unshift(
          fault(refusal.kind, location, `${message}, when several branches are taken together`, statement),
        );
      } else {
        const when = variant.isFull ? 'several branches are taken together' : 'optional branches are left out';
        conditional.push(warning('optional-branch', location, `${message}, when ${when}`, statement));
      }
    }
  }
  return [...faults.values(), ...conditional.slice(0, 1)];
}

/** Whether some of a statement's SQL got no verdict from the server. */
export function isUnchecked({ trials }: Examined, created: ReadonlySet<string>): boolean {
  const isUndecided = (trial: Trial): boolean =>
    !trial.columns && !trial.refusals.some((refusal) => isObjection(refusal, trial, created));
  return trials.some((trial) => isUndecided(trial) && (trial.queries.length > 0 || trials.length === 1));
}
