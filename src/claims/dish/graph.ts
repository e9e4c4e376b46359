/** Anything whose members depend on one another, by id. */
export type Graph = ReadonlyMap<string, { dependencies: readonly string[] }>;

/** These ids, and all that they depend on at any remove. */
export function withDependencies(graph: Graph, ids: Iterable<string>): Set<string> {
  const found = new Set(ids);
  for (const id of found) for (const dependency of graph.get(id)?.dependencies ?? []) found.add(dependency);
  return found;
}

/** By id, those that depend on it directly. */
export function dependentsIn(graph: Graph): Map<string, string[]> {
  const dependents = new Map<string, string[]>();
  for (const [id, { dependencies }] of graph) {
    for (const dependency of dependencies)
      dependents.set(dependency, [...(dependents.get(dependency) ?? []), id].sort());
  }
  return dependents;
}

/** All that depend on `id`, at any remove. */
export function ancestorsOf(graph: Graph, id: string): string[] {
  const dependents = dependentsIn(graph);
  const found = new Set(dependents.get(id));
  for (const each of found) for (const dependent of dependents.get(each) ?? []) found.add(dependent);
  return [...found];
}

export function wouldCycle(graph: Graph, dependent: string, dependency: string): boolean {
  return withDependencies(graph, [dependency]).has(dependent);
}

/** The ids that depend on themselves. */
export function onCycles(graph: Graph): string[] {
  return [...graph].flatMap(([id, { dependencies }]) => (withDependencies(graph, dependencies).has(id) ? id : []));
}
