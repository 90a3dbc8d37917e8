import type { Application } from '../application.js';
import { constantOf } from '../java/constants.js';
import { annotationOf, compactBody, isStatic, type EnumConstant, type JavaType } from '../java/syntax.js';
import { selfType, type TypeIndex } from '../java/type-index.js';
import { exportName } from '../write/output.js';
import { block, docComment, keyOf, print } from '../write/print.js';
import { valueAs } from './initial-values.js';
import { accessedProperty, constructorsOf } from './read-model.js';
import { shapeOf } from './value-types.js';

/** The fields that a constant's arguments fill, as far as they are constants. */
export function detailsOf(index: TypeIndex, source: JavaType, { args }: EnumConstant): Record<string, unknown> {
  const { method, fields = [] } = constructorsOf(source).find(({ count }) => count === args.length) ?? {};
  const details = source.fields
    .filter((field) => !isStatic(field))
    .map(({ name, type }): [string, unknown] => {
      const assigned = method?.assignments?.get(name);
      const at =
        assigned?.kind === 'name'
          ? (method?.parameters.findIndex((each) => each.name === assigned.name) ?? -1)
          : fields.indexOf(name);
      const shape = shapeOf(index, index.resolve(type, source));
      return [name, shape.kind === 'scalar' ? valueAs(shape.tsType, constantOf(index, args[at], source)) : undefined];
    });
  return Object.fromEntries(details.filter(([, value]) => value !== undefined));
}

/** The field that MyBatis-Plus stores, `''` if a method computes the value, and undefined for a plain enum. */
function storedField(index: TypeIndex, source: JavaType): string | undefined {
  const marked = source.fields.find((field) => annotationOf(field, 'EnumValue'));
  if (marked || !index.libraryAncestor(selfType(source), /^IEnum$/)) return marked?.name;
  const getter = source.methods.find(({ name }) => name === 'getValue');
  return getter ? (/^return([\w$]+);$/.exec(compactBody(getter))?.[1] ?? '') : 'value';
}

/** What the database holds for each constant, so that a member binds rightly even where its type is not known. */
export function storedValues({ index, config, notes, storedEnums }: Application, source: JavaType): unknown[] {
  const names = source.constants.map(({ name }) => name);
  const field = storedField(index, source);
  if (field === undefined)
    return String(config.settings.defaultEnumTypeHandler).endsWith('EnumOrdinalTypeHandler')
      ? [...names.keys()]
      : names;
  const values = source.constants.map((constant) => detailsOf(index, source, constant)[field]);
  const isKnown = !values.includes(undefined);
  const problem = `The stored values of ${source.name} are computed by Java code. Write them in the enum, and register it with storedEnum in options.ts.`;
  storedEnums.set(source, isKnown ? undefined : notes.add('model', source.place, problem));
  return isKnown ? values : names;
}

/** The words for why it is not known what the database holds for an enum, if it is not. */
export function whyNotStored(app: Application, source: JavaType): string | undefined {
  storedValues(app, source);
  return app.handledTypes.get(source) ?? app.storedEnums.get(source);
}

export function writeEnum(app: Application, source: JavaType): void {
  const name = exportName(source);
  const values = storedValues(app, source);
  const members = source.constants.map(
    (constant, at) => `${docComment(constant.doc)}${keyOf(constant.name)}: ${print(values[at])}`,
  );
  const details = source.constants.map((constant) => [constant.name, detailsOf(app.index, source, constant)] as const);
  const hasDetails = details.some(([, fields]) => Object.keys(fields).length > Number(app.storedEnums.has(source)));
  for (const method of source.methods) {
    const isGetter = accessedProperty(method) !== undefined && /^return[\w$]+;$/.test(compactBody(method));
    if (!isGetter && method.name !== 'toString' && !method.modifiers.includes('private'))
      app.notes.add(
        'model',
        method.place,
        `${source.name}.${method.name}() is Java code, and is not moved. Write it as a function beside the enum.`,
      );
  }
  app.output.add(
    app.output.open(source),
    `${docComment(source.doc)}${block(`export const ${name} = {`, members, '} as const;')}`,
    `export type ${name} = (typeof ${name})[keyof typeof ${name}];`,
    hasDetails
      ? `/** The fields of each constant. */\nexport const ${name}Details = ${print(Object.fromEntries(details), 120)} as const;`
      : '',
  );
}
