import type { FaultList } from '../fault-list.js';
import type {
  FragmentDefinition,
  MapperDefinition,
  ParameterMapDefinition,
  ResultMapDefinition,
  StatementDefinition,
} from '../../model/mapper-definition.js';
import type { Environment } from '../../model/environment.js';
import { Catalog } from './catalog.js';
import { BodyExpander } from './expand-body.js';
import { linkCaches } from './link-caches.js';
import { ResultMapLinker } from './link-result-maps.js';
import { linkStatement, type StatementLinks } from './link-statement.js';
import type { LinkedMappers, Statement } from '../../model/statement.js';
import { statementFinder } from './statement-finder.js';

function checkReferences(
  { namespace, references }: MapperDefinition,
  statements: Catalog<StatementDefinition>,
  faults: FaultList,
): void {
  for (const { id, kind, location } of references) {
    const found = statements.find(id, namespace, location);
    if (!found || (found.definition.kind === 'select') === (kind === 'select')) continue;
    faults.add(
      location,
      `the method is declared as ${kind}, but its statement is <${found.definition.kind}>`,
      found.id,
    );
  }
}

/** Resolves every reference among the mappers. The result is only whole if `faults` holds nothing fatal. */
export function linkMappers(
  mappers: readonly MapperDefinition[],
  env: Environment,
  faults: FaultList,
  unreadNamespaces: ReadonlySet<string>,
): LinkedMappers {
  const options = { databaseId: env.databaseId, faults, unreadNamespaces };
  const definitions = new Catalog<StatementDefinition>('statement', options);
  const fragments = new Catalog<FragmentDefinition>('<sql> fragment', options);
  const maps = new Catalog<ResultMapDefinition>('result map', options);
  const parameterMaps = new Catalog<ParameterMapDefinition>('parameter map', options);
  for (const { namespace, ...mapper } of mappers) {
    for (const statement of mapper.statements) definitions.add(namespace, statement);
    for (const fragment of mapper.fragments) fragments.add(namespace, fragment);
    for (const resultMap of mapper.resultMaps) maps.add(namespace, resultMap);
    for (const parameterMap of mapper.parameterMaps) parameterMaps.add(namespace, parameterMap);
  }

  const statements = new Map<string, Statement>();
  const resultMaps = new ResultMapLinker({
    catalog: maps,
    env,
    faults,
    statement(reference, namespace, location) {
      const entry = definitions.find(reference, namespace, location);
      return entry && statements.get(entry.id);
    },
  });
  const expander = new BodyExpander(fragments, env.variables);
  const links: StatementLinks = {
    env,
    faults,
    expander,
    checked: new Set(),
    resultMaps,
    parameterMaps,
    caches: linkCaches(mappers, options),
  };
  for (const entry of definitions.entries) statements.set(entry.id, linkStatement(entry, links));
  resultMaps.fillAll();
  for (const mapper of mappers) checkReferences(mapper, definitions, faults);

  const statement = statementFinder(statements, (id) => definitions.whyMissing(id));
  return { statements, resultMaps: resultMaps.named, toleratedFaults: faults.all, statement };
}
