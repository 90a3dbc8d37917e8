import type { SqlNode } from '../sql-node.js';

function childrenOf(node: SqlNode): readonly SqlNode[] {
  if (node.kind === 'choose') return [...node.branches, ...(node.otherwise ?? [])];
  return 'children' in node ? node.children : [];
}

/** Every node at every depth, in the order written. */
export function allNodes(nodes: readonly SqlNode[], found: SqlNode[] = []): SqlNode[] {
  for (const node of nodes) {
    found.push(node);
    allNodes(childrenOf(node), found);
  }
  return found;
}
