import { FaultList, linkSources, resolveEnvironment, type SourceLocation } from '@tybatis/mapper/tooling';
import {
  defineMapper,
  insert,
  remove,
  selectCursor,
  selectList,
  selectMap,
  selectOne,
  selectPage,
  tableMethods,
  TybatisError,
  update,
  type FactoryOptions,
  type MapperMethod,
} from 'tybatis';
import type { Application } from '../application.js';
import type { XmlFile } from '../sources/read-sources.js';
import { plusMethods, tkMethods } from '../support/tables.js';
import type { MapperPlan } from './plan.js';

const declarers = { selectOne, selectList, selectMap, selectPage, selectCursor, insert, update, remove };

/** Tells the faults that stop loading from those that MyBatis too meets only at a call. */
class SortedFaults extends FaultList {
  readonly found: (SourceLocation & { message: string; isFatal: boolean })[] = [];
  #depth = 0;

  override add(location: SourceLocation, message: string): void {
    this.found.push({ ...location, message, isFatal: this.#depth === 0 });
  }

  override tolerating<Result>(work: () => Result): Result {
    this.#depth += 1;
    try {
      return work();
    } finally {
      this.#depth -= 1;
    }
  }
}

/** The result maps of a mapper: those of its annotations, and the one that MyBatis-Plus makes if anything names it. */
export function resultMapsOf({ methods, table }: MapperPlan, usesPlusMaps: boolean): Record<string, object> {
  const maps = Object.assign(
    {},
    ...methods.map(({ call }) => (typeof call === 'string' ? {} : call.resultMaps)),
  ) as Record<string, object>;
  if (!usesPlusMaps || !table?.entity.source) return maps;
  const results = Object.entries(table.options.columns).map(([property, given]) => {
    const { readOnly: _, ...column } = (typeof given === 'string' ? { column: given } : given) as {
      column: string;
      readOnly?: boolean;
    };
    return {
      property,
      ...column,
      column: column.column.replaceAll(/[`"]/g, ''),
      id: property === table.options.key || undefined,
    };
  });
  return { ...maps, [`mybatis-plus_${table.entity.source.name}`]: { type: table.entity.source.binaryName, results } };
}

function tableOf(app: Application, plan: MapperPlan): Record<string, MapperMethod> {
  if (!plan.table) return {};
  try {
    const methods = tableMethods<{ id: unknown }>(plan.table.options as never);
    return { ...(plan.table.library === 'plus' ? plusMethods(methods) : tkMethods(methods)) };
  } catch (error) {
    if (!(error instanceof TybatisError)) throw error;
    app.notes.add(
      'table',
      plan.source.place,
      `${plan.source.name} gets no table methods: ${error.reason}. Mend the entity and import again, or add tableMethods by hand.`,
    );
    plan.table = undefined;
    return {};
  }
}

/** Each part stands at a place of its own, which `giveUp` knows it by. */
function mapperOf(
  app: Application,
  plan: MapperPlan,
  usesPlusMaps: boolean,
  giveUp: Map<string, (cause: string) => void>,
): FactoryOptions['mappers'][number] {
  const at = (part: string, drop: (cause: string) => void): SourceLocation => {
    const file = `${plan.source.binaryName}#${part}`;
    giveUp.set(file, drop);
    return { file, line: 1 };
  };
  const methods = tableOf(app, plan);
  for (const each of plan.methods) {
    const { name, call } = each;
    if (typeof call === 'string') {
      Reflect.deleteProperty(methods, name);
      continue;
    }
    const declare = declarers[call.declarer] as (...args: unknown[]) => MapperMethod;
    const location = at(
      name,
      (cause) => (each.call = `does not load: ${cause}. Mend that and import again, or declare it by hand.`),
    );
    methods[name] = { ...(call.sql === undefined ? declare(call.options) : declare(call.sql, call.options)), location };
  }
  const location = at('', (cause) => {
    const owners = plan.methods.filter(({ call }) => typeof call !== 'string' && call.resultMaps);
    const isCache = /cache/i.test(cause) && Object.keys(plan.options).length > 0;
    const named = owners.filter(({ call }) =>
      JSON.stringify((call as { resultMaps: object }).resultMaps).includes(
        /"(?:[\w.]+\.)?([^"]+)"/.exec(cause)?.[1] ?? '\0',
      ),
    );
    for (const each of isCache ? [] : named.length > 0 ? named : owners)
      each.call = `has a result map that does not load: ${cause}. Mend that and import again, or declare it by hand.`;
    if (isCache) app.notes.add('setting', plan.source.place, `The cache of ${plan.source.name} is left out: ${cause}.`);
    if (isCache) plan.options = {};
  });
  return {
    ...defineMapper(plan.source.binaryName, methods, { ...plan.options, resultMaps: resultMapsOf(plan, usesPlusMaps) }),
    location,
  };
}

export interface Loadable {
  readonly xml: readonly XmlFile[];
  readonly usesPlusMaps: boolean;
  readonly options: Pick<FactoryOptions, 'settings' | 'variables' | 'databaseId'>;
}

/** Far more than one part's loss can bring down in turn. */
const mostRounds = 20;

/** Loads the mappers as the factory will, and gives up what would stop that. Gives the XML files that load. */
export function tryLoading(
  app: Application,
  plans: readonly MapperPlan[],
  { xml, usesPlusMaps, options }: Loadable,
): XmlFile[] {
  const env = resolveEnvironment(options);
  const files = new Map(xml.map((file) => [file.path, file]));
  const plain = (message: string): string =>
    xml.reduce((text, { path, name }) => text.replaceAll(path, name), message).replace(/\?$/, '');
  for (let round = 0; round < mostRounds; round += 1) {
    const giveUp = new Map<string, (cause: string) => void>();
    const faults = new SortedFaults();
    linkSources([...files.keys(), ...plans.map((plan) => mapperOf(app, plan, usesPlusMaps, giveUp))], env, faults);
    const fatal = faults.found.filter(({ isFatal }) => isFatal);
    const inXml = fatal.filter(({ file }) => files.has(file));
    for (const { file, line, message, isFatal } of fatal.length > 0 ? inXml : faults.found) {
      const name = files.get(file)?.name;
      const advice = isFatal
        ? `The file is left out: ${plain(message)}. Mend it, and import again.`
        : `A call that gets here fails: ${plain(message)}.`;
      if (name !== undefined) app.notes.add('source', { file: name, line }, advice);
    }
    if (fatal.length === 0) break;
    for (const { file } of inXml) files.delete(file);
    if (inXml.length === 0) for (const { file, message } of fatal) giveUp.get(file)?.(plain(message));
  }
  return [...files.values()];
}
