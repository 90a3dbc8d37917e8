import { TybatisError } from '../base/tybatis-error.js';
import type { ResultMap } from '../model/statement.js';
import type { Settings } from '../model/settings.js';
import { lastStep, ObjectCode } from './object-code.js';
import type {
  CellPlan,
  FaultPlan,
  ObjectPlan,
  PropertyPlan,
  PropertySource,
  RowPlan,
  RowsPlan,
  ScalarPlan,
} from './plan.js';
import { anyNotNull, cellsAt, literal, Program } from './program.js';
import type { Row, RowCells } from './row-cells.js';
import type { RowPass } from './row-pass.js';
import { SlotCode } from './slot-code.js';

/** Gives the results that begin in these rows. */
export type MapRows = (rows: readonly Row[], pass: RowPass) => unknown[];

/** Where the code of a plan stands. */
interface Site {
  readonly slots: SlotCode;
  /** The variables that hold the enclosing objects. */
  readonly ancestors: ReadonlyMap<ResultMap, string>;
  /** The code for a new result, and for a row of one that was seen before. */
  accept(value: string): string;
  readonly onSeen: string;
}

/** The variables of one object. */
interface ObjectVariables {
  readonly code: ObjectCode;
  readonly isNew: string;
  readonly isFound: string;
  readonly site: Omit<Site, 'accept'>;
}

const readFirst = new Set<PropertySource['kind']>(['cell', 'scalar', 'object', 'choice', 'fault']);

class RowCompiler {
  readonly program = new Program();

  constructor(
    private readonly cells: RowCells,
    private readonly settings: Settings,
  ) {}

  row(plan: RowPlan, site: Site): string {
    if (plan.kind === 'fault') return `${this.#fail(plan)};`;
    if (plan.kind === 'scalar') return this.#scalar(plan, site);
    if (plan.kind === 'object') return this.#object(plan, site);
    const cases = [...plan.cases].map(([value, chosen]) => `case ${literal(value)}: ${this.row(chosen, site)} break;`);
    const value = `${this.program.constant(this.cells.caseValue(plan))}(row)`;
    return `switch (${value}) {\n${cases.join('\n')}\ndefault: ${this.row(plan.otherwise, site)}\n}`;
  }

  #fail({ code, reason, location }: FaultPlan): string {
    const fail = (): never => {
      throw new TybatisError(code, reason, { location });
    };
    return `${this.program.constant(fail)}()`;
  }

  #cell(plan: CellPlan): string {
    const cell = `row[${plan.column}]`;
    const reader = this.cells.reader(plan);
    if (!reader) return cell;
    const read = `${this.program.constant(reader)}(${cell})`;
    return plan.type.kind === 'handler' ? read : `${cell} === null ? null : ${read}`;
  }

  #scalar(plan: ScalarPlan, site: Site): string {
    const [seen, value] = [this.program.variable('seen'), this.program.variable('value')];
    const { lookUp, remember } = site.slots.identify(plan, seen, value);
    return `{ ${lookUp}
      if (${seen} === undefined) {
        const ${value} = ${this.#cell(plan.cell)};
        if (${value} !== null) { ${site.accept(value)} ${remember} }
      } else { ${site.onSeen} } }`;
  }

  #object(plan: ObjectPlan, site: Site): string {
    const { program } = this;
    const [object, seen] = [program.variable('object'), program.variable('seen')];
    const slots = site.slots.below(plan, seen);
    const variables: ObjectVariables = {
      code: new ObjectCode(program, plan, object, this.settings.callSettersOnNulls),
      isNew: `${seen} === undefined`,
      isFound: program.variable('isFound'),
      site: { slots, ancestors: new Map([...site.ancestors, [plan.resultMap, object]]), onSeen: '' },
    };
    const joins = plan.properties.map((property) => this.#join(property, variables)).join('');
    const { lookUp, remember } = site.slots.identify(plan, seen, object, joins ? slots : undefined);
    return `{ ${lookUp}
      let ${object} = null, ${variables.isFound} = false;
      if (${variables.isNew}) { ${this.#create(plan, variables, joins !== '')} }
      ${joins && `else ${object} = ${seen}.value; ${slots.open(seen)} if (${object} !== null) { ${joins} }`}
      if (${seen} !== undefined) { ${joins && slots.close(seen)} ${site.onSeen} }
      else if (${variables.isFound}) { ${site.accept(object)} ${remember} } }`;
  }

  /** Declares `value`. For a nested select that runs later, that is its parameter. */
  #read(source: PropertySource, value: string): string {
    if (source.kind === 'cell') return `const ${value} = ${this.#cell(source)};`;
    if (source.kind === 'select') {
      const read = source.isNeededFirst
        ? `pass.argument(${this.program.constant(source)}, row)`
        : `${this.program.constant(this.cells.parameter(source))}(row)`;
      return `const ${value} = ${read};`;
    }
    if (source.kind === 'join' || source.kind === 'ancestor' || source.kind === 'resultSet') return '';
    const accept = (found: string): string => `${value} = ${found};`;
    const alone = { slots: new SlotCode(this.program), ancestors: new Map(), accept, onSeen: '' };
    return `let ${value} = null; ${this.row(source, alone)}`;
  }

  #create(plan: ObjectPlan, { code, isFound }: ObjectVariables, hasJoins: boolean): string {
    const args = plan.args.filter((source) => source !== undefined);
    const sources = [...new Set([...args, ...plan.properties.map(({ source }) => source)])];
    const read = sources.filter(({ kind }) => readFirst.has(kind) || kind === 'select');
    const values = new Map(read.map((source) => [source, this.program.variable('value')]));
    const valuesOf = (some: readonly PropertySource[]): string[] => some.flatMap((source) => values.get(source) ?? []);
    const isAlwaysFound = this.settings.returnInstanceForEmptyRow || sources.some(({ kind }) => kind === 'resultSet');
    const found = anyNotNull(valuesOf(plan.needsArgument ? args : sources));
    const ready = [...values].filter(([source]) => source.kind !== 'select' || source.isNeededFirst);
    return `${[...values].map(([source, value]) => this.#read(source, value)).join('\n')}
      ${isFound} = ${isAlwaysFound && !plan.needsArgument ? 'true' : found};
      if (${hasJoins && !plan.needsArgument ? 'true' : isFound}) {
        ${code.create(new Map(ready))}
        ${plan.properties.map((property) => this.#defer(property, code, values.get(property.source))).join('')}
      }`;
  }

  #defer(property: PropertyPlan, code: ObjectCode, value = ''): string {
    const { source } = property;
    const isDeferred = source.kind === 'resultSet' || (source.kind === 'select' && !source.isNeededFirst);
    if (!isDeferred) return '';
    const target = `${this.program.constant(source)}, ${code.owner(property)}, ${literal(lastStep(property).name)}`;
    if (source.kind === 'resultSet') return `pass.link(${target}, row);\n`;
    return `if (${value} !== null) pass.select(${target}, ${value});\n`;
  }

  #join(property: PropertyPlan, { code, isNew, isFound, site }: ObjectVariables): string {
    const { source } = property;
    if (source.kind !== 'join' && source.kind !== 'ancestor') return '';
    const target = code.property(property);
    const link = (value: string): string =>
      source.isCollection ? `(${target} ??= []).push(${value});` : `${target} = ${value};`;
    if (source.kind === 'ancestor') return `if (${isNew}) ${link(site.ancestors.get(source.resultMap) ?? 'null')}\n`;
    if (!source.row) return '';
    const child = this.row(source.row, { ...site, accept: (value) => `${link(value)} ${isFound} = true;` });
    return source.notNullColumns.length === 0
      ? child
      : `if (${anyNotNull(cellsAt(source.notNullColumns))}) { ${child} }`;
  }
}

/** Generates the loop that one would write by hand for this plan. */
export function compileRows({ root, mergesRows }: RowsPlan, cells: RowCells, settings: Settings): MapRows {
  const compiler = new RowCompiler(cells, settings);
  const slots = new SlotCode(compiler.program);
  const forgetEarlier = mergesRows ? `if (isOrdered) { ${slots.clear()} }` : '';
  const accept = (value: string): string => `result = ${value}; ${forgetEarlier}`;
  const row = compiler.row(root, { slots, ancestors: new Map(), accept, onSeen: 'result = undefined;' });
  const isResult = 'result !== undefined && (result !== null || !isOrdered)';
  return compiler.program.evaluate(`function mapRows(rows, pass) {
    const results = ${mergesRows ? '[]' : 'new Array(rows.length)'};
    const { isOrdered } = pass;
    ${slots.open('pass')}
    for (let index = 0; index < rows.length; index += 1) {
      const row = rows[index];
      let result = null;
      ${row}
      ${mergesRows ? `if (${isResult}) results.push(result);` : 'results[index] = result;'}
    }
    ${slots.close('pass')}
    return results;
  }`) as MapRows;
}
