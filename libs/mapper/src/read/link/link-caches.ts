import type { MapperDefinition } from '../../model/mapper-definition.js';
import { didYouMean } from '../../base/suggest.js';
import type { SourceLocation } from '../../base/tybatis-error.js';
import type { CatalogOptions } from './catalog.js';
import type { NamespaceCache } from '../../model/statement.js';

/** The cache of each namespace that has one: its own, or else the one that its `<cache-ref>` leads to. */
export function linkCaches(
  mappers: readonly MapperDefinition[],
  { faults, unreadNamespaces }: CatalogOptions,
): Map<string, NamespaceCache> {
  const own = new Map<string, NamespaceCache>();
  const places = new Map<string, SourceLocation>();
  const targets = new Map<string, string>();
  for (const { namespace, cache, cacheRef } of mappers) {
    if (cacheRef) targets.set(namespace, targets.get(namespace) ?? cacheRef.namespace);
    if (!cache) continue;
    const { location, ...definition } = cache;
    const first = places.get(namespace);
    if (first) faults.add(location, `the namespace "${namespace}" already has a cache at ${first.file}:${first.line}`);
    places.set(namespace, first ?? location);
    own.set(namespace, { ...definition, namespace });
  }

  function follow(start: string): NamespaceCache | undefined {
    const visited = new Set<string>();
    let current: string | undefined = start;
    for (; current !== undefined && !own.has(current) && !visited.has(current); current = targets.get(current)) {
      visited.add(current);
    }
    return current === undefined ? undefined : own.get(current);
  }

  const caches = new Map(own);
  for (const { namespace, cacheRef } of mappers) {
    if (!cacheRef || unreadNamespaces.has(cacheRef.namespace)) continue;
    const { namespace: target, location } = cacheRef;
    const cache = follow(target);
    const earlier = caches.get(namespace);
    if (!cache) faults.add(location, `the namespace "${target}" has no cache${didYouMean(target, own.keys())}`);
    else if (!earlier) caches.set(namespace, cache);
    else if (earlier !== cache && !own.has(namespace)) {
      faults.add(location, `the namespace "${namespace}" already uses the cache of "${earlier.namespace}"`);
    }
  }
  return caches;
}
