import type { Application } from '../application.js';
import { annotationOf, itemsOf, lastName, type JavaType, type Method } from '../java/syntax.js';
import { selfType, type Type } from '../java/type-index.js';
import type { Place } from '../notes.js';
import { fitsPattern } from './read-settings.js';

const pagingAdvice = 'Use selectPage in its place.';

/** What to do about a class that implements one of these. */
const hooks: readonly (readonly [RegExp, string])[] = [
  [
    /^(?:TenantLine|DataPermission|MultiDataPermission)(?:Handler|InnerInterceptor|Interceptor)$/,
    'filters rows, and is not moved: until you add a rowFilter, every caller sees all rows.',
  ],
  [/^MetaObjectHandler$/, 'fills fields, and is not moved. Give them in onInsert and onUpdate of tableMethods.'],
  [
    /^(?:Pagination(?:Inner)?Interceptor|PageInterceptor|PageHelper)$/,
    `pages results, and is not moved. ${pagingAdvice}`,
  ],
  [/^BlockAttackInnerInterceptor$/, 'is not moved. The setting guardEmptyWhere does the like.'],
  [
    /^(?!OptimisticLocker|MybatisPlus)\w*InnerInterceptor$|^Interceptor$/,
    'is an interceptor, and is not moved. Write it as a plugin, or as a rowFilter if it keeps callers to their own rows.',
  ],
  [/^(?:IdentifierGenerator|IKeyGenerator)$/, 'makes keys, and is not moved. Give them in onInsert of tableMethods.'],
  [
    /^(?:Default|Abstract|I)SqlInjector$/,
    'adds statements to every mapper, and is not moved. Use the table methods, or declare yours.',
  ],
  [
    /^(?:Default)?Object(?:Wrapper)?Factory$|^ConfigurationCustomizer$/,
    'changes how MyBatis works, and is not moved. Put its settings in options.ts, and the rest in a plugin.',
  ],
];
const configuresInCode =
  /\bnew\s+\w*SqlSessionFactoryBean\b|\bset(?:MapUnderscoreToCamelCase|CallSettersOnNulls|DefaultEnumTypeHandler)\b|\bgetTypeHandlerRegistry\(\)\s*\.register/;

function adviceFor(name: string): string | undefined {
  return hooks.find(([pattern]) => pattern.test(lastName(name)))?.[1];
}

function isOfMyBatis({ header }: JavaType): boolean {
  return header.imports.some((name) => /ibatis|mybatis|pagehelper/.test(name));
}

function placeIn({ body = '', place }: Method, offset: number): Place {
  return { file: place.file, line: place.line + body.slice(0, offset).split('\n').length - 1 };
}

/** Lists the Java code that takes part in statements without being a mapper. */
export function noteInterceptors({ index, config, notes }: Application): void {
  for (const source of index.all) {
    const parents = source.kind === 'class' && isOfMyBatis(source) ? index.lineage(selfType(source)) : [];
    const advice = parents
      .filter((type) => !type.source)
      .map(({ name }) => adviceFor(name))
      .find(Boolean);
    if (advice !== undefined) notes.add('interceptor', source.place, `${source.name} ${advice}`);
    if (annotationOf(source, 'Aspect') && /data_?(?:scope|filter|permission)|datasource|tenant/i.test(source.name))
      notes.add(
        'interceptor',
        source.place,
        `${source.name} is an aspect, and is not moved. If it adds to the SQL or chooses the datasource, do that in a plugin, a rowFilter or the caller.`,
      );
    for (const method of isOfMyBatis(source) ? source.methods : []) {
      const body = method.body?.replaceAll(/(?<![:"])\/\/.*/g, '') ?? '';
      for (const { 1: name = '', index: offset } of body.matchAll(/\bnew\s+(\w+Interceptor)\b/g)) {
        const own = index.get(index.fullName(name, source)) ? undefined : adviceFor(name);
        if (own !== undefined) notes.add('interceptor', placeIn({ ...method, body }, offset), `${name} ${own}`);
      }
      if (configuresInCode.test(body))
        notes.add(
          'setting',
          method.place,
          `${source.name}.${method.name}() sets up MyBatis in Java code, which is not read. Compare what it sets with options.ts.`,
        );
      if (/\bPageHelper\.(?:startPage|offsetPage)/.test(body))
        notes.addOnce(
          'PageHelper',
          'interceptor',
          method.place,
          'PageHelper is not moved, so a select gives all its rows. Where Java called startPage, call db.selectPage, or declare the method with selectPage.',
        );
    }
  }
  for (const { value, place } of config.find('plugins')) {
    for (const name of value.split(',').filter((each) => !index.get(each)))
      notes.add('interceptor', place, `${name} ${adviceFor(name) ?? adviceFor('Interceptor') ?? ''}`);
  }
}

function mappedTypes({ index }: Application, source: JavaType, base: Type): Type[] {
  const named = itemsOf(annotationOf(source, 'MappedTypes')?.values.value).flatMap((item) =>
    item.kind === 'class' ? item.name : [],
  );
  return named.length > 0
    ? named.map((name) => index.resolve({ name, args: [] }, source))
    : base.args.filter(({ isVariable }) => !isVariable).slice(0, 1);
}

/** Lists the type handlers, and gives the words for each. Fills `handledTypes` for those that apply without being named. */
export function findHandlers(app: Application): Map<JavaType, string> {
  const { index, config, notes, handledTypes } = app;
  const packages = config.list('typehandlerspackage');
  const listed = [...config.find('typehandler\\..*'), ...config.find('typehandlers')];
  const handlers = new Map<JavaType, string>();
  for (const source of index.all) {
    const base =
      source.kind === 'class' && !source.modifiers.includes('abstract')
        ? index.libraryAncestor(selfType(source), /TypeHandler$/)
        : undefined;
    if (!base) continue;
    const entries = listed.filter(({ value }) => value.split(',').includes(source.binaryName));
    const isGlobal =
      entries.length > 0 ||
      annotationOf(source, 'Component') !== undefined ||
      packages.some((name) => fitsPattern(source.fullName, `${name}.**`, '.'));
    const configured = entries
      .flatMap(({ name }) => /typeHandler\.(.+)/.exec(name)?.[1] ?? [])
      .map((name) => ({ name, args: [], source: index.get(name) }));
    const types = isGlobal ? (configured.length > 0 ? configured : mappedTypes(app, source, base)) : [];
    const builtIn = types
      .filter((type) => !type.source)
      .map(({ name, args }) => (name === '[]' ? `${args[0]?.name ?? ''}[]` : lastName(name)));
    const reach =
      builtIn.length > 0
        ? ` Java also applied it to ${builtIn.join(' and ')} where no handler is named: name it in those fields' javaTypes.`
        : '';
    const words = notes.add(
      'handler',
      source.place,
      `The type handler ${source.name} is Java code. Write its toSql and fromSql in options.ts.${reach}`,
    );
    handlers.set(source, words);
    const isDefault = config.settings.defaultEnumTypeHandler === source.binaryName;
    for (const type of types.length > 0 || isDefault ? index.all : []) {
      const kin = type.kind === 'enum' ? index.lineage(selfType(type)).map((each) => each.source) : [type];
      if ((isDefault && type.kind === 'enum') || types.some((each) => each.source && kin.includes(each.source)))
        handledTypes.set(type, words);
    }
  }
  return handlers;
}
