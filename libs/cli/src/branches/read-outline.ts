import {
  compileStatement,
  parseExpression,
  parsePlaceholder,
  pathSteps,
  splitMarkers,
  type Environment,
  type Expression,
  type ParameterDefinition,
  type SourceLocation,
  type SqlNode,
  type Statement,
} from '@tybatis/mapper/tooling';
import { all, conditionOf, not, type Condition } from './condition.js';
import { itemStep, keyStep, literal, property } from './expressions.js';
import { Names } from './names.js';
import {
  pasteMarker,
  slotMarker,
  type Branch,
  type Line,
  type Outline,
  type Part,
  type TrimmingNode,
} from './outline.js';

type NodeOf<Kind> = Extract<SqlNode, { kind: Kind }>;

/** Two rounds bring in a loop's separator. Loops nested deeper than this get one, since the rounds multiply. */
const deepestRepeatedLoop = 2;
const mapViews = ['entrySet', 'keySet', 'values', 'keys'];

function lineBreaks(text: string): string {
  return text.replaceAll(/[^\n]/g, '');
}

/** Replaces each marker, and keeps every line at its number. */
function replaceMarkers(
  text: string,
  opener: '#{' | '${',
  { file, line }: SourceLocation,
  replace: (content: string, location: SourceLocation) => string,
): string {
  const { markers, tail } = splitMarkers(text, opener);
  let at = line;
  const replaced = markers.map(({ before, content }) => {
    at += lineBreaks(before).length;
    const marker = replace(content, { file, line: at });
    at += lineBreaks(content).length;
    return before + marker + lineBreaks(content);
  });
  return replaced.join('') + tail;
}

class OutlineReader {
  readonly outline: Outline = { parts: [], branches: [], slots: [], pastes: [], collections: [], binds: [] };
  readonly #names: Names;
  #branch: Branch | undefined;
  #loopDepth = 0;

  constructor(
    readonly statement: Statement,
    readonly env: Environment,
  ) {
    this.#names = new Names(env.databaseId);
  }

  read(nodes: readonly SqlNode[]): Part[] {
    return nodes.flatMap((node) => this.#readNode(node) ?? []);
  }

  addSlot(parameter: ParameterDefinition, location: SourceLocation): string {
    const [name, ...steps] = pathSteps(parameter.property);
    const start = this.#names.resolve({ kind: 'name', name });
    const expression = steps.reduce((target, step) => property(target, /^\d+$/.test(step) ? itemStep : step), start);
    return slotMarker(this.outline.slots.push({ parameter, expression, location, branch: this.#branch }) - 1);
  }

  #resolve(source: string): Expression {
    return this.#names.resolve(parseExpression(source));
  }

  #readNode(node: SqlNode): Part | undefined {
    const { location } = node;
    if (node.kind === 'text') return { kind: 'text', lines: this.#lines(node.text, location) };
    if (node.kind === 'if') return this.#choice([node]);
    if (node.kind === 'choose') {
      return this.#choice([...node.branches, ...(node.otherwise ? [{ children: node.otherwise, location }] : [])]);
    }
    if (node.kind === 'foreach') return this.#loop(node);
    if (node.kind === 'include') return undefined;
    if (node.kind === 'bind') {
      const expression = this.#resolve(node.value);
      this.outline.binds.push({ expression, location, branch: this.#branch });
      this.#names.bind(node.name, expression);
      return undefined;
    }
    if (node.kind !== 'trim') return this.#trim(node);
    const [prefix, suffix] = [node.prefix, node.suffix].map((text) => text && this.#withSlots(text, location));
    return this.#trim({ ...node, prefix, suffix });
  }

  #trim(node: TrimmingNode): Part {
    const apply = (content: string): string => {
      const text = content.replaceAll(/[#$]\{/g, '\\$&');
      const body = [{ ...node, children: [{ kind: 'text', text, location: node.location } as const] }];
      return compileStatement(
        { ...this.statement, body, parameterMap: undefined, tableMethod: undefined },
        this.env,
      )(undefined).sql;
    };
    return { kind: 'trim', node, parts: this.read(node.children), apply };
  }

  #withSlots(text: string, location: SourceLocation): string {
    return replaceMarkers(text, '#{', location, (content, at) => {
      // A `${}` in the options or the name is known only when the statement runs.
      if (!content.includes('\uE001')) return this.addSlot(parsePlaceholder(content), at);
      const [name = ''] = content.split(',');
      return name.includes('\uE001') ? ' null ' : this.addSlot({ property: name.trim() }, at);
    });
  }

  #lines(text: string, location: SourceLocation): Line[] {
    const pasted = replaceMarkers(text, '${', location, (source, at) => {
      if (source.trim() === '') return '';
      const expression = this.#resolve(source);
      const dependsOnCaller = this.#names.dependsOnCaller(expression);
      const paste = { source: source.trim(), expression, dependsOnCaller, location: at, branch: this.#branch };
      return pasteMarker(this.outline.pastes.push(paste) - 1);
    });
    return this.#withSlots(pasted, location)
      .split('\n')
      .map((line, down) => ({ text: line, location: { ...location, line: location.line + down } }));
  }

  #choice(nodes: readonly { test?: string; children: readonly SqlNode[]; location: SourceLocation }[]): Part {
    const passed: Condition[] = [];
    const outer = this.#branch;
    const tests = nodes.map(({ test }) => (test === undefined ? literal(true) : this.#resolve(test)));
    const branches = nodes.map(({ test, children, location }, index) => {
      const expression = tests[index] ?? literal(true);
      const own = conditionOf(this.#names.fold(expression));
      const condition = all([own, ...passed]);
      passed.push(not(own));
      const branch: Branch = {
        origin: children,
        test,
        expression,
        condition,
        location,
        branch: outer,
        loopDepth: this.#loopDepth,
        parts: [],
      };
      this.outline.branches.push(branch);
      this.#branch = branch;
      branch.parts.push(...this.#names.inBranch(() => this.read(children)));
      return branch;
    });
    this.#branch = outer;
    return { kind: 'choice', branches };
  }

  #loop(node: NodeOf<'foreach'>): Part {
    const { location } = node;
    const expression = this.#resolve(node.collection);
    const isNullable = node.nullable ?? this.env.settings.nullableOnForEach;
    const view = 'name' in expression && 'target' in expression && expression.kind === 'call' ? expression : undefined;
    const collection = view && mapViews.includes(view.name) ? view.target : expression;
    this.outline.collections.push({ expression, isNullable, location, branch: this.#branch });
    const key = property(collection, keyStep);
    const item = view?.name === 'keySet' ? key : property(collection, itemStep);
    const locals = [[node.item, item] as const, [node.index, key] as const];
    const count = this.#loopDepth < deepestRepeatedLoop ? 2 : 1;
    this.#loopDepth += 1;
    const rounds = Array.from({ length: count }, (_, index) =>
      this.#names.inRound(collection, { index, count }, locals, () => this.read(node.children)),
    );
    this.#loopDepth -= 1;
    const line = (text = ''): Line => ({ text: this.#withSlots(text, location), location });
    return { kind: 'loop', open: line(node.open), separator: line(node.separator), close: line(node.close), rounds };
  }
}

export function readOutline(statement: Statement, body: readonly SqlNode[], env: Environment): Outline {
  const reader = new OutlineReader(statement, env);
  // These stand for the bare question marks.
  for (const parameter of statement.parameterMap ?? []) reader.addSlot(parameter, statement.location);
  reader.outline.parts.push(...reader.read(body));
  return reader.outline;
}
