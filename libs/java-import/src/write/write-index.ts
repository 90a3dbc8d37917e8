import { groupBy } from '@tybatis/mapper/tooling';
import type { Application } from '../application.js';
import type { JavaType } from '../java/syntax.js';
import type { Names } from '../mappers/names-in-sql.js';
import { readModel } from '../models/read-model.js';
import { trimmedType } from '../models/write-model.js';
import { byText } from '../notes.js';
import { exportName } from './output.js';
import { block, call, Code, keyOf, print } from './print.js';
import { TsFile } from './ts-file.js';

/** What goes into the options, beside the mappers and classes. */
export interface OptionsPlan extends Names {
  readonly hasXml: boolean;
  readonly isCommonJs: boolean;
  readonly databaseId: string | undefined;
  readonly variables: Record<string, string>;
  /** The type handlers, with the words of their notes. */
  readonly handlers: ReadonlyMap<JavaType, string>;
}

function unlessEmpty(values: object): object | undefined {
  return Object.keys(values).length > 0 ? values : undefined;
}

/** A module that exports types by their Java names. A nested type has both of its names. */
function writeList({ output }: Application, name: string, doc: string, types: readonly JavaType[]): void {
  const file = new TsFile(name, [name]);
  const entries = types
    .toSorted((a, b) => byText(a.fullName, b.fullName))
    .flatMap((type) => {
      const local = file.use(output.moduleOf(type), exportName(type));
      return [...new Set([type.fullName, type.binaryName])].map((key) => `${keyOf(key)}: ${local}`);
    });
  output.add(file, `/** ${doc} */\n${block(`export const ${name} = {`, entries, '};')}`);
}

function typeHandlersOf(app: Application, file: TsFile, handlers: OptionsPlan['handlers']): Record<string, Code> {
  const { index, output, storedEnums, handledTypes } = app;
  const support = (name: string): string => file.use('./support/types', name);
  const unmoved = (words: string): Code => new Code(call(support('unmovedHandler'), [words], 120));
  const entries = new Map<string, Code>();
  const namesakes = groupBy(handlers.keys(), ({ name }) => name.toLowerCase());
  for (const [source, words] of handlers)
    entries.set(
      namesakes.get(source.name.toLowerCase())?.length === 1 ? source.name : source.binaryName,
      unmoved(words),
    );
  for (const source of output.wanted) {
    const words = handledTypes.get(source) ?? storedEnums.get(source);
    if (words !== undefined) entries.set(source.binaryName, unmoved(words));
    else if (storedEnums.has(source))
      entries.set(source.binaryName, new Code(`${support('storedEnum')}(${output.refer(source, file, 'value')})`));
    if (readModel(index, source).properties.some(({ isTrimmed }) => isTrimmed))
      entries.set(trimmedType, new Code(support('trimmedString')));
  }
  return Object.fromEntries([...entries].sort(([a], [b]) => byText(a, b)));
}

function writeOptions(app: Application, plan: OptionsPlan): void {
  const file = new TsFile('options', ['options']);
  const folder = plan.isCommonJs
    ? `${plan.hasXml ? file.use('node:path', 'join') : ''}(__dirname, 'xml')`
    : "new URL('xml', import.meta.url)";
  const aliases = [
    `...${file.use('./support/types', 'aliasesOf')}(${file.use('./classes', 'classes')})`,
    ...Object.entries(plan.aliases)
      .sort(([a], [b]) => byText(a, b))
      .map(([alias, name]) => `${keyOf(alias)}: ${print(name)}`),
  ];
  const options = {
    mappers: [
      ...(plan.hasXml ? [new Code(folder)] : []),
      new Code(`...Object.values(${file.use('./mappers', 'mappers')})`),
    ],
    settings: app.config.settings,
    databaseId: plan.databaseId,
    variables: unlessEmpty(plan.variables),
    typeAliases: new Code(block('{', aliases, '}')),
    typeHandlers: typeHandlersOf(app, file, plan.handlers),
    statics: unlessEmpty(plan.statics),
  };
  const type = `Omit<${file.use('tybatis', 'FactoryOptions', 'type')}, 'dataSource'>`;
  app.output.add(
    file,
    `/** Everything for \`createSessionFactory\` but the \`dataSource\`. */\nexport const options: ${type} = ${print(options, 120)};`,
  );
}

/** index.ts, and the modules that it gathers. */
export function writeIndex(app: Application, mappers: readonly JavaType[], plan: OptionsPlan): void {
  const { output, config } = app;
  writeOptions(app, plan);
  writeList(app, 'mappers', "Each mapper, by its interface's full name.", mappers);
  writeList(app, 'classes', 'Each model, enum and Example, by its full name.', [...output.wanted]);
  output.add(
    new TsFile('driver-options'),
    `/** What the JDBC URL said about results. Give it to the driver: \`mysql(url, driverOptions)\`. */
export const driverOptions: { timezone?: string; multipleStatements?: boolean } = ${print(config.database?.driverOptions ?? {}, 85)};`,
  );
  const exports = [
    ['classes', 'classes'],
    ['driverOptions', 'driver-options'],
    ['mappers', 'mappers'],
    ['options', 'options'],
  ] as const;
  output.add(new TsFile('index'), exports.map(([name, path]) => `export { ${name} } from './${path}.js';`).join('\n'));
}
