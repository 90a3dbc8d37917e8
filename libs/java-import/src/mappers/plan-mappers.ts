import { tableMethods } from 'tybatis';
import type { Application } from '../application.js';
import { annotationOf, isStatic, lastName, type JavaType } from '../java/syntax.js';
import { bindingsOf, objectType, type Type, type TypeIndex } from '../java/type-index.js';
import { plusMethods, tkMethods } from '../support/tables.js';
import { planCall, type Target } from './plan-call.js';
import { baseMapperOf, planTable, type TablePlan } from './plan-table.js';
import type { MapperPlan, MethodPlan, Signature } from './plan.js';
import { AnnotationReader, hasSql } from './read-annotations.js';
import type { XmlStatement } from './xml-mappers.js';

export type Statements = ReadonlyMap<string, XmlStatement>;

export const hasBody = 'is a default method, whose body is Java code. Write it with customMethod.';

const sample = tableMethods<{ id: number }>({ table: 'any', key: 'id', columns: { id: 'id' } });
export const tableMethodNames = { plus: Object.keys(plusMethods(sample)), tk: Object.keys(tkMethods(sample)) };

/** Annotations that say nothing, or that are moved. Any other is likely to drive an aspect or an interceptor. */
const understood =
  /^(?:(?:Select|Insert|Update|Delete)(?:Provider)?|Options|SelectKey|Results?|ResultMap|ResultType|ConstructorArgs|Arg|TypeDiscriminator|MapKey|Lang|Flush|CacheNamespace(?:Ref)?|Mapper|Repository|Component|Service|Resource|Primary|Qualifier|Override|Deprecated|SuppressWarnings|Generated|Nullable|NonNull|Nonnull|NotNull|RegisterMapper)$/;

function rawType(source: JavaType): Type {
  return { name: source.fullName, source, args: [] };
}

export function signaturesOf(index: TypeIndex, type: Type): Signature[] {
  const { source: owner } = type;
  return (owner?.methods ?? []).flatMap((method) => {
    if (!owner || method.modifiers.includes('private')) return [];
    const bindings = new Map([
      ...bindingsOf(type),
      ...method.typeParameters.map((name) => [name, objectType] as const),
    ]);
    const parameters = method.parameters.map((parameter) => index.resolve(parameter.type, owner, bindings));
    return { method, owner, parameters, returns: index.resolve(method.returns, owner, bindings) };
  });
}

export function defaultMethodsOf(index: TypeIndex, source: JavaType): Signature[] {
  return signaturesOf(index, rawType(source)).filter(({ method }) => method.body !== undefined && !isStatic(method));
}

function isMapper(app: Application, source: JavaType, namespaces: ReadonlySet<string>): boolean {
  if (source.kind !== 'interface') return false;
  if (namespaces.has(source.binaryName)) return true;
  if (source.typeParameters.length > 0) return false;
  const isMarked =
    annotationOf(source, 'Mapper') && !source.header.imports.some((name) => name.startsWith('org.mapstruct.'));
  const hasStatements = app.index
    .lineage(rawType(source))
    .some((type) => namespaces.has(type.name) || type.source?.methods.some(hasSql));
  return Boolean(isMarked) || hasStatements || baseMapperOf(app, source) !== undefined;
}

function tableOf(app: Application, source: JavaType): TablePlan | undefined {
  const base = baseMapperOf(app, source);
  const table = base && planTable(app, base.library, base.entity);
  if (typeof table === 'string')
    app.notes.add(
      'table',
      source.place,
      `${source.name} gets no table methods, because ${table}. Mend that and import again, or add tableMethods by hand.`,
    );
  const unknown = base
    ? undefined
    : app.index.lineage(rawType(source)).find((type) => !type.source && lastName(type.name) !== 'Serializable');
  if (unknown)
    app.notes.add(
      'method',
      source.place,
      `${source.name} extends ${unknown.name}, which is not among the sources, so it lacks those methods. Import its module too, or add tableMethods by hand.`,
    );
  return typeof table === 'string' ? undefined : table;
}

/** Its own methods, and those without a body that it inherits and does not override. */
function visibleSignatures(index: TypeIndex, source: JavaType): Signature[] {
  const byShape = new Map<string, Signature>();
  for (const signature of index.lineage(rawType(source)).flatMap((type) => signaturesOf(index, type))) {
    const shape = `${signature.method.name}(${signature.parameters.map(({ name }) => name).join()})`;
    if (!byShape.has(shape)) byShape.set(shape, signature);
  }
  return [...byShape.values()].filter(({ owner, method }) => owner === source || method.body === undefined);
}

/** XML may take the place of a base mapper's statement, though the interface does not declare the method. */
function replacedInXml(app: Application, plan: MapperPlan, table: TablePlan, statements: Statements): MethodPlan[] {
  const { source } = plan;
  return tableMethodNames[table.library].flatMap((name) => {
    const found = statements.get(`${source.binaryName}.${name}`);
    if (!found || plan.methods.some((each) => each.name === name)) return [];
    const takesKey = /^(?:select|delete)By(?:Id|PrimaryKey)$/.test(name);
    const takesEntity = /^(?:insert(?:Selective)?|updateBy(?:Id|PrimaryKey(?:Selective)?))$/.test(name);
    const declaration = { modifiers: [], doc: [], place: found.place };
    const annotations =
      name === 'updateById' ? [{ name: 'Param', values: { value: { kind: 'literal', value: 'et' } as const } }] : [];
    const parameter = { ...declaration, annotations, name: takesKey ? 'id' : 'entity', type: objectType };
    const method = {
      ...declaration,
      annotations: [],
      name,
      typeParameters: [],
      returns: objectType,
      parameters: [parameter],
      body: undefined,
    };
    const signature = {
      method,
      owner: source,
      parameters: [takesKey ? objectType : table.entity],
      returns: table.entity,
    };
    const problem =
      "is in the XML, in place of the base mapper's method, whose arguments were Java's own. Declare it with the arguments that its SQL reads.";
    return {
      name,
      signature,
      call: takesKey || takesEntity ? planCall(app, signature, { ...found, statement: undefined }) : problem,
    };
  });
}

function planMapper(app: Application, source: JavaType, statements: Statements): MapperPlan {
  const { index, notes } = app;
  const lineage = index.lineage(rawType(source)).flatMap((type) => type.source ?? []);
  const table = tableOf(app, source);
  const defaultsFrom = lineage
    .slice(1)
    .filter((parent) => defaultMethodsOf(index, parent).length > 0)
    .reverse();
  const plan: MapperPlan = {
    source,
    table,
    defaultsFrom,
    methods: [],
    shadowed: [],
    options: new AnnotationReader(index, source).cacheOptions(),
  };
  const signatures = visibleSignatures(index, source);
  // Among overloads, the one that has the SQL keeps the name, or else the first that has no body.
  const rank = ({ method }: Signature): number => (hasSql(method) ? 0 : method.body === undefined ? 1 : 2);
  const names = new Set(signatures.map(({ method }) => method.name));
  for (const signature of signatures) {
    const { method } = signature;
    const [first] = signatures.filter((other) => other.method.name === method.name).sort((a, b) => rank(a) - rank(b));
    const id = lineage.map(({ binaryName }) => `${binaryName}.${method.name}`).find((each) => statements.has(each));
    const isOwnId = id === `${source.binaryName}.${method.name}`;
    const found = id !== undefined && (isOwnId || !hasSql(method)) ? statements.get(id) : undefined;
    const isTaken = table !== undefined && tableMethodNames[table.library].includes(method.name);
    if (
      isTaken &&
      (method.body === undefined ? !found && !hasSql(first?.method ?? method) : !annotationOf(method, 'Override')) &&
      (method.body === undefined || rank(first ?? signature) === 2)
    ) {
      const problem =
        method.body === undefined
          ? undefined
          : 'is a default method, whose body is Java code, and a table method has its name. Write it with customMethod, under another name.';
      plan.shadowed.push({ signature, problem });
      continue;
    }
    let name = method.name;
    for (let count = 2; first !== signature && names.has(name); count += 1) name = `${method.name}${count}`;
    names.add(name);
    const annotated =
      first && first !== signature && !hasSql(method) && hasSql(first.method)
        ? planCall(app, first, undefined)
        : undefined;
    const shared =
      typeof annotated === 'object'
        ? ({ verb: annotated.row ? 'select' : 'update', text: annotated.sql ?? '' } as const)
        : undefined;
    const statement = found && !isOwnId ? id : name === method.name ? undefined : method.name;
    const target: Target | undefined = (found ?? shared) && ({ ...(found ?? shared), statement } as Target);
    const call = method.body === undefined ? planCall(app, signature, target) : hasBody;
    plan.methods.push({ name, signature, call });
    if (name !== method.name && typeof call !== 'string')
      notes.add(
        'method',
        method.place,
        `${source.name}.${method.name}() has overloads, which TypeScript tells apart by name. Call this one as ${name}.`,
      );
  }
  if (table) plan.methods.push(...replacedInXml(app, plan, table, statements));
  for (const declaration of [source, ...source.methods]) {
    for (const { name } of declaration.annotations.filter((each) => !understood.test(each.name)))
      notes.add(
        'interceptor',
        declaration.place,
        `@${name} on ${declaration.name} is read by Java code, and has no effect now. If it changes the SQL or the datasource, do that in a plugin or another factory.`,
      );
  }
  if (annotationOf(source, 'CacheNamespace')?.values.implementation)
    notes.add(
      'setting',
      source.place,
      `The cache class of ${source.name} is not moved, so its results are kept in each process. For a shared cache, set the factory's cache.`,
    );
  return plan;
}

export function planMappers(app: Application, namespaces: ReadonlySet<string>, statements: Statements): MapperPlan[] {
  return app.index.all
    .filter((source) => isMapper(app, source, namespaces))
    .map((source) => planMapper(app, source, statements));
}
