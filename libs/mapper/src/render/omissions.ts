import type { SourceLocation } from '../base/tybatis-error.js';
import type { SqlNode } from '../model/sql-node.js';
import { filterPartOf, type Omission } from '../sql/lost-filter.js';
import type { Scope, Step } from './frame.js';

export interface OmittedTag extends Omission {
  /** Mutable, since a `<trim>` moves its content. */
  offset: number;
  readonly tag: string;
  readonly location: SourceLocation;
}

function isWhereClause(node: SqlNode): boolean {
  return node.kind === 'where' || (node.kind === 'trim' && /^\s*where\b/i.test(node.prefix ?? ''));
}

/** The text that the nodes would give with every branch taken. */
function fullText(nodes: readonly SqlNode[]): string {
  const textOf = (node: SqlNode): (string | undefined)[] => {
    switch (node.kind) {
      case 'text':
        return [node.text];
      case 'if':
        return [fullText(node.children)];
      case 'choose':
        return [fullText([...node.branches, ...(node.otherwise ?? [])])];
      case 'where':
      case 'set':
        return [node.kind, fullText(node.children)];
      case 'trim':
        return [node.prefix, fullText(node.children), node.suffix];
      case 'foreach':
        return [node.open, fullText(node.children), node.close];
      default:
        return [];
    }
  };
  return nodes.flatMap(textOf).join('\n');
}

/** A step that notes that the node gave no text here. Undefined unless `guardEmptyWhere` could care. */
export function omissionOf(node: SqlNode, { env }: Scope, tag: string = node.kind): Step | undefined {
  if (!env.settings.guardEmptyWhere) return undefined;
  const text = fullText([node]);
  // A lone `${}` can bring a whole WHERE.
  const isPaste = /^\s*\$\{[^}]*\}\s*$/.test(text);
  const part = isPaste ? 'clause' : filterPartOf(text.replaceAll(/[#$]\{[^}]*\}/g, '?'), env.dialect);
  if (part === undefined) return undefined;
  const [isEmptyClause, { location }] = [isWhereClause(node), node];
  return (frame) => {
    (frame.omitted ??= []).push({ offset: frame.sql.length, part, isEmptyClause, tag, location });
  };
}
