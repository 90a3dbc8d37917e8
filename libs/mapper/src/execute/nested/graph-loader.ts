import { mapLimited } from '../../base/map-limited.js';
import { sendBatch, sendEach } from './send-batch.js';
import { inStatement, TybatisError } from '../../base/tybatis-error.js';
import type { Statement } from '../../model/statement.js';
import type { BoundSql } from '../../model/bound-sql.js';
import { loadArguments, needsArguments } from './load-arguments.js';
import { groupBy } from '../../base/group-by.js';
import { loadWhenAwaited } from './lazy.js';
import { Load, LoadTable, type Rendering } from './load.js';
import { readCached } from './read-cached.js';
import { mappableSets, mapSets, type MappableSet } from '../../map/result-sets.js';
import type { RowMappers } from '../../map/row-mappers.js';
import { RowPass, type LoadedArguments, type SelectRequest, type WantedSelect } from '../../map/row-pass.js';
import type { SelectHost, Sender } from './select-host.js';

/** As many as one query can take. Mapping their rows before reading more lets the rows be collected while young. */
const loadsAtOnce = 1000;
const deepestLevel = 1000;
const mostRecursiveLoads = 100_000;
const mostRecursiveQueries = 10_000;

/** Runs the nested selects of one result a level at a time, and each distinct one once, which also closes cycles. */
export class GraphLoader {
  readonly #loads = new LoadTable();
  readonly #firstLevels = new Map<Statement, number>();
  #recursiveLoads = 0;
  #recursiveQueries = 0;
  #root: Load | undefined;

  constructor(
    private readonly mappers: RowMappers,
    private readonly host: SelectHost,
  ) {}

  /** A nested select that renders as the called statement did gets the results that are given to `fill`. */
  startFrom(statement: Statement, bound: BoundSql): this {
    this.#root = new Load(statement, undefined, bound);
    this.#loads.add(this.#root);
    return this;
  }

  /** Runs the selects whose results the constructors for these rows take. */
  argumentsFor(sets: readonly MappableSet[], level = 1): Promise<LoadedArguments> {
    return loadArguments(sets, (requests) => this.#resultsOf(this.#render(requests), level));
  }

  /** Fills the properties, and those of the objects that they lead to. */
  async fill(wanted: readonly WantedSelect[], rootResults: unknown[] = []): Promise<void> {
    await this.#descend(this.#request(wanted), 1);
    this.#root?.complete(rootResults);
    this.#keepInSession();
  }

  #render(requests: readonly SelectRequest[]): Rendering[] {
    return requests.map(({ plan: { mapping }, params }) => ({
      statement: mapping.statement,
      params,
      bound: this.host.bindNested(mapping.statement, params),
    }));
  }

  #newLoad({ statement, params, bound }: Rendering, fresh: Load[]): Load {
    const load = new Load(statement, params, bound);
    const kept = this.host.fromSession(statement, bound);
    if (kept) load.complete(kept);
    else fresh.push(load);
    if (!this.#loads.get(statement, bound)) this.#loads.add(load);
    return load;
  }

  /** Joins each property to its load, and gives the loads that nobody has asked for before. */
  #request(wanted: readonly WantedSelect[]): Load[] {
    const fresh: Load[] = [];
    for (const [{ statement }, siblings] of groupBy(wanted, ({ plan }) => plan.mapping)) {
      if (siblings[0]?.plan.isLazy && !this.host.isEager) {
        this.#postpone(statement, siblings);
        continue;
      }
      const byParams = new Map<unknown, Load>();
      for (const sibling of siblings) {
        const { params } = sibling;
        let load = byParams.get(params);
        if (!load) {
          const bound = this.host.bindNested(statement, params);
          load = this.#loads.get(statement, bound) ?? this.#newLoad({ statement, params, bound }, fresh);
          byParams.set(params, load);
        }
        load.giveTo(sibling);
      }
    }
    return fresh;
  }

  #postpone(statement: Statement, siblings: readonly WantedSelect[]): void {
    const { mappers, host } = this;
    loadWhenAwaited(
      siblings,
      host.postpone(statement, async (laterHost) => {
        const loader = new GraphLoader(mappers, laterHost);
        const lists = await loader.#resultsOf(loader.#render(siblings), 1);
        loader.#keepInSession();
        return lists;
      }),
    );
  }

  /** The caller needs the results now, so a load that is still under way elsewhere is repeated. */
  async #resultsOf(renderings: readonly Rendering[], level: number): Promise<unknown[][]> {
    const fresh: Load[] = [];
    const own = new LoadTable();
    const loads = renderings.map((rendering) => {
      const { statement, bound } = rendering;
      const earlier = this.#loads.get(statement, bound);
      const load = own.get(statement, bound) ?? (earlier?.isComplete ? earlier : this.#newLoad(rendering, fresh));
      own.add(load);
      return load;
    });
    await this.#descend(fresh, level);
    return loads.map(({ results }) => results);
  }

  async #descend(first: Load[], firstLevel: number): Promise<void> {
    const levels: Load[][] = [];
    for (let loads = first; loads.length > 0;) {
      const level = firstLevel + levels.length;
      levels.push(loads);
      const groups = [...groupBy(loads, ({ statement }) => statement)];
      const wanted = await mapLimited(groups, ([statement, group]) => this.#loadGroup(statement, group, level));
      loads = this.#request(([] as WantedSelect[]).concat(...wanted));
    }
    // Deepest first, so that setters and result plugins see whole objects.
    for (const loads of levels.reverse()) {
      for (const load of loads) {
        if (!load.isComplete) load.complete(this.host.finish(load.statement, load.params, load.results));
      }
    }
  }

  /** Gives the properties of the next level. */
  async #loadGroup(statement: Statement, loads: readonly Load[], level: number): Promise<WantedSelect[]> {
    const { host, mappers } = this;
    try {
      this.#checkLimits(statement, loads.length, level);
      if (!host.isCached(statement) || !loads.every(({ bound }) => host.isRepeatable(statement, bound))) {
        return await this.#query(statement, loads, level);
      }
      await readCached(host, loads, (missed, fillHost) => new GraphLoader(mappers, fillHost).#resultsOf(missed, level));
      return [];
    } catch (error) {
      throw inStatement(error, statement, 'MAPPING_FAILED');
    }
  }

  async #query(statement: Statement, loads: readonly Load[], level: number): Promise<WantedSelect[]> {
    const pass = new RowPass();
    for (let done = 0; done < loads.length; done += loadsAtOnce) {
      await this.#querySome(statement, loads.slice(done, done + loadsAtOnce), level, pass);
    }
    return pass.selects;
  }

  async #querySome(statement: Statement, loads: readonly Load[], level: number, pass: RowPass): Promise<void> {
    const { env } = this.mappers;
    const send = env.settings.batchNestedSelects ? sendBatch : sendEach;
    const bounds = loads.map(({ bound }) => bound);
    const outcomes = await send(
      statement,
      bounds,
      this.#isRecurring(statement, level) ? this.#countingSender() : this.host,
    );
    const setsOfLoads = outcomes.map((outcome) => mappableSets(this.mappers, statement, outcome));
    if (setsOfLoads.some(needsArguments)) pass.loadedArguments = await this.argumentsFor(setsOfLoads.flat(), level + 1);
    loads.forEach((load, index) => (load.results = mapSets(env, statement, setsOfLoads[index] ?? [], pass)));
  }

  #isRecurring(statement: Statement, level: number): boolean {
    const firstLevel = this.#firstLevels.get(statement) ?? level;
    this.#firstLevels.set(statement, firstLevel);
    return level > firstLevel;
  }

  /** Keys that cannot be batched take a query each, and would need far too long to reach their own limit. */
  #countingSender(): Sender {
    const { host } = this;
    const send: Sender['send'] = (statement, bound) => {
      this.#recursiveQueries += 1;
      if (this.#recursiveQueries <= mostRecursiveQueries) return host.send(statement, bound);
      const reason = `recursive selects need more than ${mostRecursiveQueries} queries`;
      return Promise.reject(new TybatisError('LIMIT_EXCEEDED', reason));
    };
    return { dialect: host.dialect, send };
  }

  #checkLimits(statement: Statement, loadCount: number, level: number): void {
    if (this.#isRecurring(statement, level)) this.#recursiveLoads += loadCount;
    if (level > deepestLevel) {
      throw new TybatisError('LIMIT_EXCEEDED', `nested selects go more than ${deepestLevel} levels deep`);
    }
    if (this.#recursiveLoads > mostRecursiveLoads) {
      throw new TybatisError(
        'LIMIT_EXCEEDED',
        `recursive selects lead to more than ${mostRecursiveLoads} distinct keys`,
      );
    }
  }

  /** Only at the end, so that a failure leaves no half-filled object in the session. */
  #keepInSession(): void {
    for (const load of this.#loads.all()) {
      if (load !== this.#root) this.host.keepInSession(load.statement, load.bound, load.results);
    }
  }
}
