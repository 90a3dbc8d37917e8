import type { FragmentDefinition } from '../../model/mapper-definition.js';
import type { IncludeNode, SqlNode } from '../../model/sql-node.js';
import { replaceVariables, type VariableLookup, type MapperVariables } from '../variables.js';
import { TybatisError, type SourceLocation } from '../../base/tybatis-error.js';
import type { Catalog } from './catalog.js';

const deepestInclude = 50;
const deepestNesting = 200;
const statementLimits = { nodes: 100_000, characters: 10_000_000 };
const totalLimits = { nodes: 3_000_000, characters: 300_000_000 };

interface Size {
  nodes: number;
  characters: number;
}

/** Where in a statement the expansion is. */
interface Expansion {
  readonly statement: string;
  /** The statement's, even inside a fragment of another: that is where MyBatis looks up a short refid. */
  readonly namespace: string;
  readonly size: Size;
  /** The ids of the fragments entered. */
  readonly trail: readonly string[];
  /** The variables and the properties of the includes entered. Absent in the statement's own text, and when there are none. */
  readonly properties?: VariableLookup;
}

function refusal(reason: string, location?: SourceLocation): TybatisError {
  return new TybatisError('LIMIT_EXCEEDED', reason, { location });
}

/** A fragment may include itself and still end, by way of its properties. So only the depth proves a cycle. */
function whyTooDeep(trail: readonly string[]): string {
  const last = trail.at(-1) ?? '';
  const previous = trail.lastIndexOf(last, -2);
  if (previous < 0) return `includes are nested more than ${deepestInclude} deep`;
  return `the includes form a cycle: ${trail.slice(previous).join(' -> ')}`;
}

function grow(size: Size, limits: Size, characters: number, subject: string): void {
  size.nodes += 1;
  size.characters += characters;
  if (size.nodes <= limits.nodes && size.characters <= limits.characters) return;
  throw refusal(`${subject} past the limit of ${limits.nodes} parts or ${limits.characters} characters`);
}

/** A node that stays as it was is shared by all statements that include it, and is checked once. */
function changed<Node, Key extends keyof Node>(node: Node, key: Key, value: Node[Key]): Node {
  return node[key] === value ? node : { ...node, [key]: value };
}

/** Replaces includes with their fragments, and `${}` with the variables and properties that are known at load. */
export class BodyExpander {
  /** The ids of the statements that include a missing fragment. */
  readonly incomplete = new Set<string>();
  readonly #fragments: Catalog<FragmentDefinition>;
  readonly #variables: MapperVariables;
  readonly #total: Size = { nodes: 0, characters: 0 };

  constructor(fragments: Catalog<FragmentDefinition>, variables: MapperVariables) {
    this.#fragments = fragments;
    this.#variables = variables;
  }

  /** Throws at a cycle or a limit. A missing fragment is reported to the catalog's faults, and left out. */
  expand(body: readonly SqlNode[], statement: string, namespace: string): readonly SqlNode[] {
    return this.#nodes(body, { statement, namespace, size: { nodes: 0, characters: 0 }, trail: [] }, 0);
  }

  #nodes(nodes: readonly SqlNode[], expansion: Expansion, depth: number): readonly SqlNode[] {
    if (depth > deepestNesting) throw refusal(`with its includes, tags are nested more than ${deepestNesting} deep`);
    const expanded: SqlNode[] = [];
    this.#append(nodes, expansion, depth, expanded);
    return expanded.length === nodes.length && expanded.every((node, index) => node === nodes[index])
      ? nodes
      : expanded;
  }

  #append(nodes: readonly SqlNode[], expansion: Expansion, depth: number, into: SqlNode[]): void {
    for (const node of nodes) {
      if (node.kind === 'include') this.#include(node, expansion, depth, into);
      else into.push(this.#node(node, expansion, depth + 1));
    }
  }

  #include(
    { refid, properties: own, location }: IncludeNode,
    expansion: Expansion,
    depth: number,
    into: SqlNode[],
  ): void {
    const inherited = expansion.properties ?? this.#variables;
    const resolve = (text: string): string => this.#counted(replaceVariables(text, inherited), expansion);
    const fragment = this.#fragments.find(resolve(refid).trim(), expansion.namespace, location, expansion.statement);
    if (!fragment) {
      this.incomplete.add(expansion.statement);
      return;
    }
    const trail = [...expansion.trail, fragment.id];
    if (trail.length > deepestInclude) throw refusal(whyTooDeep(trail), location);
    const added = new Map([...own].map(([name, value]) => [name, resolve(value)]));
    const outer = expansion.properties ?? (this.#variables.size > 0 ? inherited : undefined);
    const properties = added.size === 0 ? outer : { get: (name: string) => added.get(name) ?? inherited.get(name) };
    this.#append(fragment.definition.body, { ...expansion, trail, properties }, depth, into);
  }

  #node(node: Exclude<SqlNode, IncludeNode>, expansion: Expansion, depth: number): SqlNode {
    if (node.kind === 'text') return changed(node, 'text', this.#text(node.text, expansion));
    if (node.kind === 'if') {
      return changed(
        changed(node, 'test', this.#text(node.test, expansion)),
        'children',
        this.#nodes(node.children, expansion, depth),
      );
    }
    let result: object = node;
    for (const [name, value] of Object.entries(node) as [never, unknown][]) {
      if (typeof value === 'string') result = changed(result, name, this.#text(value, expansion) as never);
      else if (Array.isArray(value))
        result = changed(result, name, this.#nodes(value as SqlNode[], expansion, depth) as never);
    }
    return result as SqlNode;
  }

  /** MyBatis passes over a fragment once when it includes it, and again as part of the statement. */
  #text(text: string, expansion: Expansion): string {
    const included = expansion.properties ? replaceVariables(text, expansion.properties) : text;
    return this.#counted(replaceVariables(included, this.#variables), expansion);
  }

  #counted(text: string, { size, trail }: Expansion): string {
    grow(size, statementLimits, text.length, 'with its includes, the statement grows');
    if (trail.length > 0) grow(this.#total, totalLimits, text.length, 'the includes of all statements together grow');
    return text;
  }
}
