import type { BindNode, ChooseNode, IfNode, SqlNode } from '../model/sql-node.js';
import { TybatisError } from '../base/tybatis-error.js';
import { compileExpression } from './expression/compile-expression.js';
import { holds } from './expression/convert.js';
import type { Environment } from '../model/environment.js';
import { allNodes } from '../model/syntax/walk-nodes.js';
import { compileForEach, namesBoundIn } from './compile-for-each.js';
import { compileText } from './compile-text.js';
import { compileTrim } from './compile-trim.js';
import type { Scope, Step } from './frame.js';
import { mapperTextTest } from './mapper-text.js';
import { omissionOf } from './omissions.js';
import { stepOf, type Piece } from './piece.js';
import { RawSql } from '../model/raw.js';
import type { TypeReference } from '../model/mapper-definition.js';

export function statementScope(
  nodes: readonly SqlNode[],
  env: Environment,
  parameterType: TypeReference | undefined,
): Scope {
  const bound = new Set(namesBoundIn(nodes));
  const loopNames = allNodes(nodes).flatMap((node) => (node.kind === 'foreach' ? [node.item, node.index] : []));
  const names = new Set([...bound, ...loopNames.filter((name) => name !== undefined)]);
  let slotCount = names.size;
  return {
    env,
    slots: new Map(Array.from(names, (name, slot) => [name, slot])),
    gap: ' ',
    loopSlots: new Map(),
    bound,
    boundInLoop: new Set(),
    parameterType,
    newSlot: () => slotCount++,
  };
}

function compileChoice(node: IfNode | ChooseNode, scope: Scope): Step {
  const { kind, location } = node;
  const [branches, otherwise] = node.kind === 'if' ? [[node], undefined] : [node.branches, node.otherwise];
  const all: readonly IfNode[] = [...branches, { kind: 'if', test: '', children: otherwise ?? [], location }];
  const omissions = all.map((branch) => omissionOf(branch, scope, kind));
  /** The step of one branch, which also notes that the others are left out. */
  const taking = (taken: number): Step => {
    const body = stepOf(compileNodes(all[taken]?.children ?? [], scope));
    const notes = omissions.filter((note, at): note is Step => note !== undefined && at !== taken);
    if (notes.length === 0) return body;
    return (frame) => {
      body(frame);
      for (const note of notes) note(frame);
    };
  };
  const options = branches.map(({ test, location: place }, at) => ({
    test: compileExpression(test, scope, place),
    body: taking(at),
  }));
  const fallback = otherwise || omissions.some(Boolean) ? taking(branches.length) : undefined;
  return (frame) => {
    for (const { test, body } of options) {
      if (!holds(test(frame))) continue;
      body(frame);
      return;
    }
    fallback?.(frame);
  };
}

function compileBind({ name, value, location }: BindNode, scope: Scope): Step {
  const evaluate = compileExpression(value, scope, location);
  const slot = scope.slots.get(name) ?? scope.newSlot();
  const isMapperText = mapperTextTest(value, scope);
  return (frame) => {
    const result = evaluate(frame) ?? null;
    frame.slots[slot] = typeof result === 'string' && isMapperText?.(frame) ? new RawSql(result) : result;
  };
}

function compileNode(node: SqlNode, scope: Scope): Piece | Step {
  switch (node.kind) {
    case 'text':
      return compileText(node, scope);
    case 'if':
    case 'choose':
      return compileChoice(node, scope);
    case 'where':
    case 'set':
    case 'trim':
      return compileTrim(node, scope, (inner) => stepOf(compileNodes(node.children, inner)));
    case 'foreach':
      return compileForEach(node, scope, (inner) => compileNodes(node.children, inner));
    case 'bind':
      return compileBind(node, scope);
    case 'include':
      throw new TybatisError('INVALID_MAPPER', "<include> cannot be used in a provider's SQL", {
        location: node.location,
      });
  }
}

function joined(pieces: readonly Piece[]): Piece {
  return {
    sql: pieces.map(({ sql }) => sql).join(''),
    readers: pieces.flatMap(({ readers }) => readers),
    isBlank: pieces.every(({ isBlank }) => isBlank),
  };
}

/** One fixed piece where the nodes are nothing but text. */
export function compileNodes(nodes: readonly SqlNode[], scope: Scope): Piece | Step {
  const runs: (Piece[] | Step)[] = [];
  for (const node of nodes) {
    const [run, part] = [runs.at(-1), compileNode(node, scope)];
    if (typeof part === 'function') runs.push(part);
    // With no gap, it matters that a separator comes after blank text and not before it.
    else if (Array.isArray(run) && (scope.gap === ' ' || part.isBlank || !run[0]?.isBlank)) run.push(part);
    else runs.push([part]);
  }
  const parts = runs.map((run) => (Array.isArray(run) ? joined(run) : run));
  if (parts.length <= 1) return parts[0] ?? joined([]);
  const steps = parts.map(stepOf);
  return (frame) => {
    for (const step of steps) step(frame);
  };
}
