/** For each name, the names that it leads to. */
export type Edges = Map<string, string[]>;

export function addEdges(edges: Edges, from: string, to: readonly string[]): void {
  edges.set(from, [...(edges.get(from) ?? []), ...to]);
}

/** The names in `start`, and all that they lead to. */
export function closure(start: readonly string[], edges: Edges): Set<string> {
  const reached = new Set(start);
  for (const name of reached) for (const next of edges.get(name) ?? []) reached.add(next);
  return reached;
}
