import { standInName } from '../branches/fill-pastes.js';
import type { TriedStatement } from '../trials/try-statements.js';
import { fault, warning, type Finding } from './finding.js';

/** What a row filter would refuse is only a warning, as the statement may be meant to run with the filter off. */
export function filterTraps({ statement, trials }: TriedStatement): Finding[] {
  // A guess at what `${}` pastes, or SQL that is wrong in itself, says nothing of the filter.
  const sound = trials.filter(
    ({ variant, refusals }) => variant.certainty !== 'tables' && !refusals.some(({ kind }) => kind === 'syntax'),
  );
  const refusal = sound
    .map(({ filtered }) => filtered.refusal)
    .find((reason) => reason?.includes(standInName) === false);
  const objection = sound.find(({ filterObjection }) => filterObjection)?.filterObjection;
  const findings = refusal ? [warning('row-filter', statement.location, `${statement.id}: ${refusal}`, statement)] : [];
  if (!objection || objection.kind === 'cannot-prepare') return findings;
  const hint = objection.kind === 'unknown-column' ? '; a table without it must be left out of the filter' : '';
  return [
    ...findings,
    fault(objection.kind, statement.location, `under the row filter, ${objection.message}${hint}`, statement),
  ];
}
