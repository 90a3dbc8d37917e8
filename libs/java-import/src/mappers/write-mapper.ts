import type { Application } from '../application.js';
import type { JavaType } from '../java/syntax.js';
import { allProperties } from '../models/read-model.js';
import { isPrimitive, orNull, shapeOf, tsTypeOf } from '../models/value-types.js';
import { exportName } from '../write/output.js';
import { block, call, Code, docComment, enclosed, keyOf, print, variableName } from '../write/print.js';
import type { TsFile } from '../write/ts-file.js';
import { defaultMethodsOf, hasBody } from './plan-mappers.js';
import type { TablePlan } from './plan-table.js';
import type { Argument, Call, MapperPlan, MethodPlan, Signature } from './plan.js';
import { resultMapsOf } from './try-loading.js';

const helpers = './support/methods';

export function defaultsName(source: JavaType): string {
  return `${exportName(source)}Defaults`;
}

export function noteUnmoved({ notes }: Application, { method, owner }: Signature, problem: string): string {
  return notes.add('method', method.place, `${owner.name}.${method.name}() ${problem}`);
}

/** Writes the members of one mapper. */
class MemberWriter {
  constructor(
    readonly app: Application,
    readonly file: TsFile,
  ) {}

  method({ name, signature, call: planned }: MethodPlan): string {
    const used = name.length + 5;
    const value =
      typeof planned === 'string'
        ? this.#unmoved(signature, planned, used)
        : this.#declaration(planned, signature, used);
    return `${docComment(signature.method.doc)}${keyOf(name)}: ${value}`;
  }

  table(
    { source, methods }: MapperPlan,
    { library, entity, options, newKey, strategies, refused, filled }: TablePlan,
  ): string[] {
    const { app, file } = this;
    const model = entity.source && app.output.refer(entity.source, file, 'value');
    const row = tsTypeOf(entity, { app, file, place: source.place });
    const keys = [options.key].flat();
    const made =
      newKey &&
      (newKey === 'uuid'
        ? `${file.use('node:crypto', 'randomUUID')}().replaceAll('-', '')`
        : `${file.use('./support/tables', 'nextId')}()`);
    const onInsert = made && new Code(`() => ({ ${keyOf(keys.join())}: ${made} })`);
    const generics = options.key === 'id' ? row : `${row}, ${keys.map((key) => print(key)).join(' | ')}`;
    const table = call(
      `${file.use('tybatis', 'tableMethods')}<${generics}>`,
      [{ ...options, onInsert, resultType: model && new Code(model) }],
      120,
    );
    const args = [table, ...(Object.keys(strategies).length > 0 ? [print(strategies, 4)] : [])];
    const reminder = filled.length > 0 ? `// Java code filled ${filled.join(', ')}: see NOT-MOVED.md.\n` : '';
    if (filled.length > 0)
      app.notes.add(
        'table',
        source.place,
        `Java code filled ${filled.join(', ')} for ${source.name}, and nothing does now. Give them in onInsert and onUpdate of its tableMethods.`,
      );
    const stubs = [...refused]
      .filter(([name]) => !methods.some((each) => each.name === name))
      .map(([name, problem]) => {
        const words = app.notes.add(
          'table',
          source.place,
          `Each of ${source.name}'s ${[...refused]
            .filter(([, other]) => other === problem)
            .map(([each]) => each)
            .join(', ')} ${problem}`,
        );
        return `${name}: ${call(file.use(helpers, 'unmoved'), [words], 120)}`;
      });
    return [reminder + block(`...${file.use('./support/tables', `${library}Methods`)}(`, args, ')'), ...stubs];
  }

  #argumentType({ type, isTested, isPasted }: Argument, { method: { place } }: Signature): string {
    const written = tsTypeOf(type, { app: this.app, file: this.file, place, isArgument: true });
    const pasted =
      isPasted && written === 'string' ? `string | ${this.file.use('tybatis', 'RawSql', 'type')}` : written;
    return isTested && !isPrimitive(type) ? orNull(pasted) : pasted;
  }

  #tuple(args: readonly Argument[], signature: Signature, used: number): string {
    return enclosed(
      '[',
      args.map((arg) => `${variableName(arg.label)}: ${this.#argumentType(arg, signature)}`),
      ']',
      used,
    );
  }

  #generic(name: string, typeArguments: readonly string[], used: number): string {
    return enclosed(`${name}<`, typeArguments, '>', used + 2).replace(/,\n>$/, '\n>');
  }

  #unmoved(signature: Signature, problem: string, used: number): string {
    const { app, file } = this;
    const { method, parameters, returns } = signature;
    // A type that only Java code used is not worth a note of its own.
    const known = (type: Signature['returns']): Signature['returns'] =>
      shapeOf(app.index, type).kind === 'unknown'
        ? { name: 'Object', args: [] }
        : { ...type, args: type.args.map(known) };
    const args = parameters.map((type, at) => ({ type: known(type), label: method.parameters[at]?.name ?? '' }));
    const result = returns.name === 'void' ? 'void' : tsTypeOf(known(returns), { app, file, place: method.place });
    const callee = this.#generic(file.use(helpers, 'unmoved'), [this.#tuple(args, signature, 6), result], used);
    return call(callee, [noteUnmoved(app, signature, problem)], used);
  }

  #declaration(
    { declarer, sql, options, args, row, key, adapter, hasListNames }: Call,
    signature: Signature,
    used: number,
  ): string {
    const { app, file } = this;
    const typeOf = (type: Call['row']): string[] =>
      type ? [tsTypeOf(type, { app, file, place: signature.method.place })] : [];
    const [lone] = args;
    const params = options.params
      ? this.#tuple(args, signature, 6)
      : lone
        ? this.#argumentType(lone, signature)
        : 'undefined';
    const isField = !row?.source || allProperties(app.index, row).some(({ name }) => name === options.mapKey);
    const isModel = row && ['model', 'map', 'unknown'].includes(shapeOf(app.index, row).kind);
    const own =
      options.mapKey === undefined || (isField && isModel)
        ? options
        : { ...options, mapKey: new Code(`${print(options.mapKey)} as never`) };
    const given = [...(sql === undefined ? [] : [sql]), ...(Object.keys(own).length > 0 ? [own] : [])];
    const inner = adapter || hasListNames ? used + 12 : used;
    const callee = this.#generic(file.use('tybatis', declarer), [params, ...typeOf(row), ...typeOf(key)], inner);
    let text = call(callee, given, callee.includes('\n') ? 4 - callee.length : inner);
    if (hasListNames) text = enclosed(`${file.use(helpers, 'withListNames')}(`, [print(lone?.label), text], ')', used);
    return adapter ? enclosed(`${file.use(helpers, adapter)}(`, [text], ')', used) : text;
  }
}

function membersBlock(members: readonly string[]): string {
  const isAiry = members.some((member) => member.startsWith('/**'));
  return block(
    '{',
    members.map((member, at) => (isAiry && at > 0 ? `\n${member}` : member)),
    '}',
  );
}

/** The module of one interface: its mapper if it is one, and its default methods if other mappers inherit them. */
export function writeInterface(
  app: Application,
  source: JavaType,
  plan: MapperPlan | undefined,
  use: { isParent: boolean; usesPlusMaps: boolean },
): void {
  const file = app.output.open(source, [exportName(source), defaultsName(source)]);
  const writer = new MemberWriter(app, file);
  const parts: string[] = [];
  if (use.isParent) {
    const signatures = defaultMethodsOf(app.index, source);
    for (const signature of signatures) noteUnmoved(app, signature, hasBody);
    const firsts = signatures.filter(
      ({ method }, at) => signatures.findIndex((other) => other.method.name === method.name) === at,
    );
    const members = firsts.map((signature) => writer.method({ name: signature.method.name, signature, call: hasBody }));
    parts.push(
      `/** The default methods that mappers inherit from ${source.name}. */\nexport const ${defaultsName(source)} = ${membersBlock(members)};`,
    );
  }
  if (plan) {
    for (const { signature, problem } of plan.shadowed) if (problem !== undefined) noteUnmoved(app, signature, problem);
    const members = [
      ...plan.defaultsFrom.map((parent) => `...${file.use(app.output.moduleOf(parent), defaultsName(parent))}`),
      ...(plan.table ? writer.table(plan, plan.table) : []),
      ...plan.methods.map((method) => writer.method(method)),
    ];
    const resultMaps = resultMapsOf(plan, use.usesPlusMaps);
    const options = { ...plan.options, ...(Object.keys(resultMaps).length > 0 && { resultMaps }) };
    const args = [print(source.binaryName), membersBlock(members)];
    const callee = `${file.use('tybatis', 'defineMapper')}(`;
    const written =
      Object.keys(options).length > 0
        ? block(callee, [...args, print(options, 4)], ')')
        : `${callee}${args.join(', ')})`;
    parts.push(`${docComment(source.doc)}export const ${exportName(source)} = ${written};`);
  }
  app.output.add(file, ...parts);
}
