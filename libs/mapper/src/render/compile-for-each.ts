import type { ForEachNode, SqlNode } from '../model/sql-node.js';
import { TybatisError } from '../base/tybatis-error.js';
import { compileExpression } from './expression/compile-expression.js';
import { entriesOf, isMapLike, kindOf, MapEntry } from './expression/values.js';
import { quoteSource } from '../model/syntax/scan-expression.js';
import { allNodes } from '../model/syntax/walk-nodes.js';
import type { Frame, Scope, Step } from './frame.js';
import { itemValuesLoop, type Enter, type Loop } from './item-values.js';
import { omissionOf } from './omissions.js';
import { compilePiece, insertValues, stepOf, writePiece, type Piece } from './piece.js';

type Assign = (slots: unknown[], value: unknown) => void;

export function namesBoundIn(nodes: readonly SqlNode[]): string[] {
  return allNodes(nodes).flatMap((node) => (node.kind === 'bind' ? [node.name] : []));
}

function itemsOf(value: unknown, { collection, location }: ForEachNode, isNullable: boolean): readonly unknown[] {
  if (Array.isArray(value)) return value;
  const isNull = value === null || value === undefined;
  if (isNull && isNullable) return [];
  if (typeof value === 'object' && !isNull && !(value instanceof Promise)) {
    if (Symbol.iterator in value && !(value instanceof Map)) return [...(value as Iterable<unknown>)];
    if (isMapLike(value)) return entriesOf(value).map(([key, item]) => new MapEntry(key, item));
  }
  const problem = isNull
    ? 'is null; pass a list, or set nullable="true"'
    : `is ${value instanceof Promise ? 'a promise' : kindOf(value)}, not a list or a map`;
  throw new TybatisError('INVALID_PARAMETER', `the <foreach> collection ${quoteSource(collection)} ${problem}`, {
    location,
  });
}

/** Gives the item or index a slot of this loop's own, beside the one by its name that expressions read. */
function declare(name: string | undefined, scope: Scope, loopSlots: Map<string, number>): Assign {
  const shared = name === undefined ? undefined : scope.slots.get(name);
  if (name === undefined || shared === undefined) return () => undefined;
  const own = scope.newSlot();
  loopSlots.set(name, own);
  return (slots, value) => {
    slots[shared] = slots[own] = value;
  };
}

/** With the same text for every item, only the values take a turn each. */
function repeatPiece(body: Piece, separator: Piece, itemSlot: number | undefined, enter: Enter): Loop {
  const further = separator.sql + body.sql;
  let pushValues: Loop | undefined;
  return (frame, items) => {
    frame.write(body.sql + further.repeat(items.length - 1), false);
    (pushValues ??= itemValuesLoop(body.readers, itemSlot, enter))(frame, items);
  };
}

/** An item that writes nothing earns no separator. */
function repeatStep(body: Step, separator: Piece, enter: Enter): Loop {
  return (frame, items) => {
    const piecesBefore = frame.pieces;
    for (let at = 0; at < items.length; at += 1) {
      const { pieces } = frame;
      const firstValue = frame.values.length;
      const isFirst = pieces === piecesBefore;
      if (!isFirst) frame.separator = separator.sql;
      enter(frame, items[at], at);
      body(frame);
      if (!isFirst && frame.pieces > pieces) insertValues(frame, firstValue, separator.readers);
    }
    if (frame.pieces > piecesBefore) frame.separator = '';
  };
}

export function compileForEach(node: ForEachNode, scope: Scope, compileBody: (scope: Scope) => Piece | Step): Step {
  const { location, nullable = scope.env.settings.nullableOnForEach } = node;
  const collection = compileExpression(node.collection, scope, location);
  const open = compilePiece(node.open, scope, location);
  const separator = compilePiece(node.separator, scope, location);
  const close = compilePiece(node.close, scope, location);
  const loopSlots = new Map(scope.loopSlots);
  const setIndex = declare(node.index, scope, loopSlots);
  const setItem = declare(node.item, scope, loopSlots);
  const body = compileBody({
    ...scope,
    loopSlots,
    boundInLoop: new Set([...scope.boundInLoop, ...namesBoundIn(node.children)]),
  });

  const enter = ({ slots }: Frame, item: unknown, at: number): void => {
    const isEntry = item instanceof MapEntry;
    setIndex(slots, isEntry ? (item.key ?? null) : at);
    setItem(slots, (isEntry ? item.value : item) ?? null);
  };
  const isUniform = typeof body !== 'function' && !body.isBlank && separator.readers.length === 0;
  const itemSlot = node.item === undefined ? undefined : loopSlots.get(node.item);
  const loop = isUniform ? repeatPiece(body, separator, itemSlot, enter) : repeatStep(stepOf(body), separator, enter);
  const noteEmpty = omissionOf(node, scope);

  return (frame) => {
    const items = itemsOf(collection(frame), node, nullable);
    if (items.length === 0) {
      noteEmpty?.(frame);
      return;
    }
    writePiece(frame, open);
    loop(frame, items);
    writePiece(frame, close);
    setIndex(frame.slots, undefined);
    setItem(frame.slots, undefined);
  };
}
