import { TybatisError } from '../base/tybatis-error.js';
import { renderedSql, withRendered, type BoundSql, type Renderer } from '../model/bound-sql.js';
import { filterOf, type Filter } from './filter.js';
import type { ExecutorCall, Plugin, StatementInfo } from './plugin.js';

const points = ['executor', 'parameters', 'statement', 'results'] as const;

/** Runs plugins in the order given; the first one's `executor` is the outermost. */
export class PluginChain {
  readonly #plugins: readonly Plugin[];
  /** They come after every hook, so that none can undo their work. */
  readonly filters: readonly Filter[];
  readonly wrapsCalls: boolean;
  /** Some hook can change a statement's SQL or values. */
  readonly changesSql: boolean;
  readonly changesParameters: boolean;

  constructor(plugins: readonly Plugin[]) {
    for (const [index, plugin] of plugins.entries()) {
      if (filterOf(plugin)) continue;
      if (points.some((point) => typeof (plugin as Plugin | undefined)?.[point] === 'function')) continue;
      throw new TybatisError('INVALID_CONFIG', `plugins[${index}] has none of the hooks ${points.join(', ')}`);
    }
    this.#plugins = [...plugins];
    this.filters = plugins.flatMap((plugin) => filterOf(plugin) ?? []);
    this.wrapsCalls = plugins.some((plugin) => plugin.executor !== undefined);
    this.changesSql =
      this.filters.length > 0 ||
      plugins.some((plugin) => plugin.parameters !== undefined || plugin.statement !== undefined);
    this.changesParameters = plugins.some((plugin) => plugin.parameters !== undefined);
  }

  async call<Result>(call: ExecutorCall, run: () => Promise<Result>, from = 0): Promise<Result> {
    const plugin = this.#plugins[from];
    if (plugin === undefined) return run();
    const proceed = (): Promise<Result> => this.call(call, run, from + 1);
    return plugin.executor ? plugin.executor(call, proceed) : proceed();
  }

  bind(statement: StatementInfo, given: unknown, render: Renderer): BoundSql {
    let params = given;
    for (const plugin of this.#plugins) params = plugin.parameters?.(params, statement) ?? params;
    let bound = render(params);
    for (const plugin of this.#plugins) {
      const changed = plugin.statement?.(renderedSql(bound), statement, params);
      if (changed) bound = withRendered(bound, changed);
    }
    return bound;
  }

  finish(statement: StatementInfo, params: unknown, mapped: unknown[]): unknown[] {
    let results = mapped;
    for (const plugin of this.#plugins) results = plugin.results?.(results, statement, params) ?? results;
    return results;
  }
}
