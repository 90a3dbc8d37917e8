import type { FaultList } from '../fault-list.js';
import type {
  ParameterMapDefinition,
  SelectKeyDefinition,
  StatementDefinition,
} from '../../model/mapper-definition.js';
import type { SqlNode } from '../../model/sql-node.js';
import { replaceVariables } from '../variables.js';
import { timeoutInMs } from '../../base/options.js';
import type { Environment } from '../../model/environment.js';
import { checkBody } from '../../model/syntax/check-body.js';
import { allNodes } from '../../model/syntax/walk-nodes.js';
import type { Catalog, Entry } from './catalog.js';
import { checkSpaces } from './check-spaces.js';
import type { BodyExpander } from './expand-body.js';
import type { ResultMapLinker } from './link-result-maps.js';
import type { KeyTargets, NamespaceCache, ResultMap, SelectKey, Statement } from '../../model/statement.js';
import type { TableAction, TableMethodDefinition } from '../../model/table.js';
import { linkTable } from '../tables/link-table.js';
import { tableSql } from '../tables/table-sql.js';
import { nameList } from '../name-list.js';

type StatementEntry = Entry<StatementDefinition>;

export interface StatementLinks {
  readonly env: Environment;
  readonly faults: FaultList;
  readonly expander: BodyExpander;
  /** The nodes whose syntax has been checked. */
  readonly checked: Set<SqlNode>;
  readonly resultMaps: ResultMapLinker;
  readonly parameterMaps: Catalog<ParameterMapDefinition>;
  readonly caches: ReadonlyMap<string, NamespaceCache>;
}

function linkBody(
  { id, namespace, definition }: StatementEntry,
  { env, faults, expander, checked }: StatementLinks,
): Statement['body'] {
  const { body, location } = definition;
  if (typeof body === 'function') {
    if (env.variables.size === 0) return body;
    return (params) => {
      const sql = body(params);
      return typeof sql === 'string' ? replaceVariables(sql, env.variables) : sql;
    };
  }
  const nodes = faults.attempt(location, () => expander.expand(body, id, namespace), id) ?? [];
  const check = (unchecked: readonly SqlNode[]): void => {
    for (const fault of checkBody(unchecked)) faults.add(fault, fault.message, id);
    for (const node of allNodes(unchecked)) if (node.kind === 'text') checkSpaces(node, env.dialect, faults);
  };
  // MyBatis parses static SQL when it loads, and dynamic SQL only as far as a call takes it.
  if (definition.isInCode || nodes.every((node) => node.kind === 'text' && !node.text.includes('${'))) check(nodes);
  else faults.tolerating(() => check(nodes.filter((node) => !checked.has(node) && checked.add(node))));
  // `tybatis check` goes on past a missing fragment, and would find faults in the SQL that are only its absence.
  return expander.incomplete.has(id) ? [] : nodes;
}

function linkResults({ id, namespace, definition }: StatementEntry, { resultMaps }: StatementLinks): ResultMap[] {
  const { resultMap, resultType: type, location } = definition;
  const own = resultMap ?? (type === undefined ? undefined : { type, constructorArgs: [], mappings: [], location });
  const references = typeof own === 'object' ? [own] : nameList(own);
  const inline = { id: `${id}-Inline`, namespace };
  return references.flatMap((reference) => resultMaps.resolve(reference, inline, location, id) ?? []);
}

function keyTargets({ keyProperty, keyColumn }: Pick<StatementDefinition, 'keyProperty' | 'keyColumn'>): KeyTargets {
  return { properties: nameList(keyProperty), columns: nameList(keyColumn) };
}

function chosenSelectKey(
  { id, definition }: StatementEntry,
  { env, faults }: StatementLinks,
): SelectKeyDefinition | undefined {
  const { selectKeys = [] } = definition;
  const own = selectKeys.filter(({ databaseId }) => databaseId === env.databaseId);
  const [chosen, rival] = own.length > 0 ? own : selectKeys.filter(({ databaseId }) => databaseId === undefined);
  if (rival) faults.add(rival.location, 'a statement can have only one <selectKey> for each databaseId', id);
  return chosen;
}

function linkSelectKey(
  selectKey: SelectKeyDefinition,
  owner: StatementEntry,
  links: StatementLinks,
): SelectKey | undefined {
  const { body, resultType = 'object', statementType, order, location } = selectKey;
  const targets = keyTargets(selectKey);
  const id = `${owner.id}!selectKey`;
  const { parameterType, isInCode } = owner.definition;
  const definition = {
    id,
    kind: 'select',
    body,
    parameterType,
    isInCode,
    resultType,
    statementType,
    useCache: false,
    location,
  } as const;
  const statement = linkStatement({ id, namespace: owner.namespace, definition }, links);
  // MyBatis does not run a <selectKey> that has nowhere to put its key.
  return targets.properties.length === 0 ? undefined : { ...targets, order, statement };
}

/** Gives a table method the SQL of the database at hand. */
function withTableSql(statement: Statement, method: TableMethodDefinition, env: Environment): Statement {
  const table = linkTable(method.table, env);
  const doing = (action: TableAction, own?: Partial<Statement>): Statement => ({
    ...statement,
    body: tableSql(table, action, env.dialect, statement.location),
    tableMethod: { table, action },
    ...own,
  });
  if (method.action !== 'upsert') return doing(method.action);
  const upsertSteps = {
    findStored: doing('findStored', { id: `${statement.id}!find`, kind: 'select', flushCache: false }),
    update: doing('updateMany', { id: `${statement.id}!update`, kind: 'update' }),
  };
  return doing('upsert', { tableMethod: { table, action: 'upsert', upsertSteps } });
}

export function linkStatement(entry: StatementEntry, links: StatementLinks): Statement {
  const { id, namespace, definition } = entry;
  const { kind, parameterMap, location } = definition;
  const { settings } = links.env;
  const { named } = links.resultMaps;
  const {
    timeout = settings.defaultStatementTimeout,
    useGeneratedKeys = settings.useGeneratedKeys && kind === 'insert',
  } = definition;
  const selectKey = chosenSelectKey(entry, links);
  const keys = keyTargets(definition);
  const statement: Statement = {
    id,
    namespace,
    kind,
    body: linkBody(entry, links),
    parameterType: definition.parameterType,
    parameterMap:
      parameterMap === undefined
        ? undefined
        : links.parameterMaps.find(parameterMap, namespace, location, id)?.definition.parameters,
    resultMaps: linkResults(entry, links),
    findResultMap: (reference) => named.get(`${namespace}.${reference}`) ?? named.get(reference),
    resultSets: nameList(definition.resultSets),
    resultOrdered: definition.resultOrdered ?? false,
    statementType: definition.statementType ?? 'PREPARED',
    // As in JDBC, 0 means no limit.
    timeoutMs: timeout ? links.faults.attempt(location, () => timeoutInMs(timeout), id) : undefined,
    cache: settings.cacheEnabled ? links.caches.get(namespace) : undefined,
    useCache: definition.useCache ?? kind === 'select',
    flushCache: definition.flushCache ?? kind !== 'select',
    affectData: definition.affectData ?? false,
    generatedKeys: useGeneratedKeys && !selectKey && keys.properties.length > 0 ? keys : undefined,
    selectKey: selectKey && linkSelectKey(selectKey, entry, links),
    location,
  };
  return definition.tableMethod ? withTableSql(statement, definition.tableMethod, links.env) : statement;
}
