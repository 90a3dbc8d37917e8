import type { Application } from '../application.js';
import { compactBody, isStatic, type JavaType, type Method } from '../java/syntax.js';
import { selfType } from '../java/type-index.js';
import { exportName } from '../write/output.js';
import { call, Code, docComment, enclosed, indented, keyOf } from '../write/print.js';
import { defaultValue, initialValue } from './initial-values.js';
import { allProperties, readModel } from './read-model.js';
import { isPrimitive, orNull, shapeOf, tsTypeOf } from './value-types.js';

interface Column {
  readonly property: string;
  readonly column: string;
  /** The method that the generated one hands its condition to. */
  readonly adder: string;
  readonly method: Method;
}

const operators =
  /^(?:Is(?:Not)?Null|(?:Not)?(?:EqualTo|Like|In|Between)|(?:Greater|Less)Than(?:OrEqualTo)?|LikeInsensitive)$/;
const builtInFields = /^(?:orderByClause|distinct|oredCriteria)$/;
const builtInMethods = /^(?:or|createCriteria|createCriteriaInternal|clear)$/;

/** The column stands in the SQL of `andXEqualTo`, with any quotes or table alias. */
function columnOf(method: Method): Column[] {
  const pattern =
    /^\s*(add\w*Criterion\w*)\(\s*("(?:\\"|[^"\\])+) ="\s*,\s*\w+\s*,\s*"([\w$]+)"\s*\)\s*;\s*return[^;]*;\s*$/;
  const [, adder = '', column = '', property] =
    (method.name.endsWith('EqualTo') ? pattern.exec(method.body ?? '') : null) ?? [];
  return property === undefined ? [] : [{ property, adder, method, column: column.slice(1).replaceAll('\\"', '"') }];
}

/** Generator plugins and people add methods of their own. */
function noteOwnMethods(
  { notes, index }: Application,
  source: JavaType,
  conditions: readonly Method[],
  columns: readonly Column[],
): Record<string, unknown> {
  const prefixes = columns.map(({ method }) => method.name.slice(0, -'EqualTo'.length));
  const isGenerated = ({ name }: Method): boolean =>
    prefixes.some((prefix) => name.startsWith(prefix) && operators.test(name.slice(prefix.length)));
  const onCriteria = conditions.filter((method) => !isGenerated(method));
  const onExample = readModel(index, source).code.filter(
    (method) => !builtInMethods.test(method.name) && !isStatic(method),
  );
  const own = [...onExample, ...onCriteria];
  const names = (methods: readonly Method[]): string[] => [...new Set(methods.map(({ name }) => name))];
  if (!own[0]) return {};
  const all = names(own);
  const listed = all.slice(0, 5).join(', ') + (all.length > 5 ? ` and ${all.length - 5} more` : '');
  const words = notes.add(
    'model',
    own[0].place,
    `${source.name} has methods that MyBatis Generator does not write, and they are not moved: ${listed}. Use andCondition, or add them to the class.`,
  );
  return { unmoved: { words, ofExample: names(onExample), ofCriteria: names(onCriteria) } };
}

export function writeExample(app: Application, source: JavaType): void {
  const { index, output } = app;
  const file = output.open(source);
  const use = { app, file, place: source.place };
  const conditions = source.nested
    .filter(({ name }) => name.endsWith('Criteria'))
    .flatMap(({ methods }) => methods)
    .filter((method) => method.modifiers.includes('public') && !/^(?:isValid|get\w*Criteria)$/.test(method.name));
  const columns = conditions.flatMap(columnOf);
  const model = index.get(source.fullName.replace(/(?:Example|Criteria|Query)$/, ''));
  const known =
    model && shapeOf(index, selfType(model)).kind === 'model' && model.typeParameters.length === 0
      ? allProperties(index, selfType(model))
      : [];
  const valueType = ({
    method: {
      parameters: [value],
    },
  }: Column): string => (value ? tsTypeOf(index.resolve(value.type, source), use) : 'unknown');
  const row =
    model && known.length > 0 && columns.every(({ property }) => known.some(({ name }) => name === property))
      ? output.refer(model, file, 'type')
      : enclosed(
          '{',
          columns.map((column) => `${keyOf(column.property)}: ${valueType(column)}`),
          '}',
          60,
        );
  const propertiesWith = (adder: RegExp): string[] | undefined => {
    const found = columns.filter((column) => adder.test(column.adder)).map(({ property }) => property);
    return found.length > 0 ? found : undefined;
  };
  const [days, times] = [propertiesWith(/ForJDBCDate$/), propertiesWith(/ForJDBCTime$/)];
  const description = {
    columns: Object.fromEntries(columns.map(({ property, column }) => [property, column])),
    withTypeHandler: propertiesWith(/^add\w+Criterion$/),
    days,
    times,
    timezone: (days ?? times) && new Code(`${file.use('./driver-options', 'driverOptions')}.timezone`),
    ...noteOwnMethods(app, source, conditions, columns),
  };
  const members = readModel(index, source)
    .properties.filter(({ name }) => !builtInFields.test(name))
    .flatMap(({ name, type, initial }) => {
      const tsType = isPrimitive(type) ? tsTypeOf(type, use) : orNull(tsTypeOf(type, use));
      const setter = source.methods.find(
        (method) =>
          method.name.toLowerCase() === `set${name.toLowerCase()}` && /^[\w$]+=[\w$]+;/.test(compactBody(method)),
      );
      const field = `${name}: ${tsType} = ${(initial && initialValue(initial, type, source, use)) ?? defaultValue(type)};`;
      return setter ? [field, `${setter.name}(value: ${tsType}): void {\n  this.${name} = value;\n}`] : [field];
    });
  const head = `export class ${exportName(source)} extends `;
  const base = call(`${file.use('./support/examples', 'exampleOf')}<${row}>()`, [description], head.length);
  output.add(
    file,
    `${docComment(source.doc)}${head}${base} {${members.length > 0 ? `${indented(`\n${members.join('\n\n')}`)}\n` : ''}}`,
  );
}
