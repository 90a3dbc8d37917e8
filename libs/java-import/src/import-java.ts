import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { TybatisError } from 'tybatis';
import type { Application } from './application.js';
import { readNames, variablesOf } from './mappers/names-in-sql.js';
import { defaultMethodsOf, planMappers } from './mappers/plan-mappers.js';
import type { MapperPlan } from './mappers/plan.js';
import { tryLoading } from './mappers/try-loading.js';
import { writeInterface } from './mappers/write-mapper.js';
import { chooseDatabaseId, chooseXml, statementsOf, textOf } from './mappers/xml-mappers.js';
import { writeEnum } from './models/enums.js';
import { writeExample } from './models/examples.js';
import { isExample } from './models/value-types.js';
import { writeModel } from './models/write-model.js';
import { Notes, wordsOf, type Note } from './notes.js';
import { findHandlers, noteInterceptors } from './settings/java-extensions.js';
import { readSettings } from './settings/read-settings.js';
import { findSources } from './sources/find-sources.js';
import { readSources, type Progress, type XmlFile } from './sources/read-sources.js';
import { Output } from './write/output.js';
import { save, type Saved } from './write/save.js';
import * as support from './write/support.inlined.js';
import { writeIndex } from './write/write-index.js';
import { reportName, reportOf } from './write/write-report.js';

/** What to import. The paths are absolute. */
export interface ImportRequest {
  readonly folders: readonly string[];
  readonly out: string;
  /** Spring's profiles, in place of those that the settings make active. */
  readonly profiles?: readonly string[] | undefined;
  /** Told after each source that is read. */
  readonly progress: Progress;
}

/** What an import did. */
export interface ImportResult extends Saved {
  readonly counts: Readonly<
    Record<'mappers' | 'tables' | 'classes' | 'xmlFiles' | 'movedMethods' | 'unmovedMethods', number>
  >;
  readonly notes: readonly Note[];
  /** The file that lists the notes, below `out`. */
  readonly report: string;
}

/** Node and the compiler go by the nearest package.json. */
function isCommonJs(folder: string): boolean {
  const file = join(folder, 'package.json');
  if (existsSync(file)) return !/"type"\s*:\s*"module"/.test(readFileSync(file, 'utf8'));
  return dirname(folder) !== folder && isCommonJs(dirname(folder));
}

function copyXml({ output }: Application, xml: readonly XmlFile[]): void {
  const taken = new Set<string>();
  for (const { path, resource } of xml) {
    // The factory finds the copies by their ending, and some file systems do not tell letter case apart.
    const stem = `xml/${resource.slice(0, -'.xml'.length)}`;
    let name = stem;
    for (let count = 2; taken.has(name.toLowerCase()); count += 1) name = `${stem}-${count}`;
    taken.add(name.toLowerCase());
    output.files.set(`${name}.xml`, readFileSync(path));
  }
}

function copySupport({ output }: Application): void {
  const code = [...output.files.values()].filter((content) => typeof content === 'string');
  for (const [name, text] of Object.entries(support)) {
    if (code.some((content) => content.includes(`/support/${name}.js'`))) output.files.set(`support/${name}.ts`, text);
  }
}

/** Counts each method once, however many mappers inherit it. */
function countMethods(
  { index }: Application,
  plans: readonly MapperPlan[],
): { movedMethods: number; unmovedMethods: number } {
  const outcomes = plans.flatMap(({ methods, shadowed, defaultsFrom }) => [
    ...methods.map(({ signature, call }) => [signature.method, typeof call !== 'string'] as const),
    ...shadowed.map(({ signature, problem }) => [signature.method, problem === undefined] as const),
    ...defaultsFrom.flatMap((parent) => defaultMethodsOf(index, parent)).map(({ method }) => [method, false] as const),
  ]);
  const unmoved = new Set(outcomes.filter(([, isMoved]) => !isMoved).map(([method]) => method));
  return { movedMethods: new Map(outcomes).size - unmoved.size, unmovedMethods: unmoved.size };
}

/** Reads the data layer of Java modules, and writes it as TypeScript. */
export async function importJava({ folders, out, profiles, progress }: ImportRequest): Promise<ImportResult> {
  const notes = new Notes();
  const sources = await readSources(findSources(folders, out), notes, progress);
  const { index } = sources;
  const config = readSettings(sources, profiles, notes);
  const output = new Output(index.all);
  const app: Application = { index, config, notes, output, storedEnums: new Map(), handledTypes: new Map() };
  const handlers = findHandlers(app);
  noteInterceptors(app);

  const chosen = chooseXml(app, sources.mapperXml);
  const databaseId = chooseDatabaseId(app, chosen);
  const namespaces = new Set(sources.mapperXml.map(({ root }) => root.attributes.namespace ?? ''));
  const plans = planMappers(app, namespaces, statementsOf(chosen, databaseId));
  if (plans.length + chosen.length === 0) {
    const causes = notes.all
      .filter(({ topic }) => topic === 'source')
      .map((note) => `\n${wordsOf(note, note.message)}`);
    throw new TybatisError(
      'INVALID_ARGUMENT',
      `no MyBatis mapper was found in ${folders.join(', ')}${causes.join('')}`,
    );
  }
  const texts = [
    ...chosen.map(({ root }) => textOf(root)),
    ...plans.flatMap(({ methods }) =>
      methods.map(({ call }) => (typeof call === 'string' ? '' : `${call.sql ?? ''} ${JSON.stringify(call.options)}`)),
    ),
  ];
  const variables = variablesOf(app, texts);
  const usesPlusMaps = texts.some((text) => text.includes('mybatis-plus_'));
  const xml = tryLoading(app, plans, {
    xml: chosen,
    usesPlusMaps,
    options: { settings: config.settings, variables, databaseId },
  });
  const names = readNames(app, xml, plans);

  const parents = new Set(plans.flatMap(({ defaultsFrom }) => defaultsFrom));
  const planOf = new Map(plans.map((plan) => [plan.source, plan]));
  for (const source of new Set([...planOf.keys(), ...parents]))
    writeInterface(app, source, planOf.get(source), { isParent: parents.has(source), usesPlusMaps });
  for (const source of output.wanted) {
    if (source.kind === 'enum') writeEnum(app, source);
    else if (isExample(source)) writeExample(app, source);
    else writeModel(app, source, names.argumentCounts.get(source));
  }
  writeIndex(app, [...planOf.keys()], {
    ...names,
    handlers,
    databaseId,
    variables,
    hasXml: xml.length > 0,
    isCommonJs: isCommonJs(out),
  });
  for (const { fullName, place } of index.repeated) {
    const used = index.get(fullName);
    if (used && (output.wanted.has(used) || planOf.has(used)))
      notes.add(
        'source',
        place,
        `${fullName} is also in ${used.place.file}, which is the one that is used. Import separate applications into separate folders.`,
      );
  }
  copySupport(app);
  copyXml(app, xml);
  output.files.set(reportName, reportOf(notes.all));

  const counts = {
    mappers: plans.length,
    tables: plans.filter(({ table }) => table).length,
    classes: output.wanted.size,
    xmlFiles: xml.length,
    ...countMethods(app, plans),
  };
  return { ...save(out, output.files), counts, notes: notes.all, report: reportName };
}
