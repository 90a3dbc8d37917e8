import type { SecondLevelCache } from '../cache/second-level-cache.js';
import type { Statement } from '../model/statement.js';
import { ResultMapper } from './nested/result-mapper.js';
import type { PluginChain } from './plugin-chain.js';
import type { BoundSql, Renderer } from '../model/bound-sql.js';
import { compileStatement } from '../render/compile-statement.js';
import type { Environment } from '../model/environment.js';
import { accessOf, type Access } from './access.js';
import type { Channel } from './channel.js';
import type { Reporter } from './reporter.js';

interface Compiled {
  readonly render: Renderer;
  /** The last SQL whose access was worked out, which for a static statement is the only one. */
  sql: string | undefined;
  access: Access;
}

/** What all the calls of one factory share. */
export class Runtime {
  readonly mapper: ResultMapper;
  /** A plugin, or a static that an expression calls, may know who the caller is. */
  readonly rendersByCaller: boolean;
  readonly #compiled = new WeakMap<Statement, Compiled>();

  constructor(
    readonly env: Environment,
    readonly plugins: PluginChain,
    readonly reporter: Reporter,
    /** The channel of the transaction running in the caller's async context, or else auto-commit. */
    readonly ambientChannel: () => Channel,
    readonly cache: Pick<SecondLevelCache, 'selectMayWrite'>,
  ) {
    this.rendersByCaller = plugins.changesSql || Object.keys(env.statics).length > 0;
    this.mapper = new ResultMapper(env);
  }

  bind(statement: Statement, params: unknown): BoundSql {
    let bound = this.plugins.bind(statement, params, this.#compile(statement).render);
    for (const filter of this.plugins.filters) bound = filter.apply(bound, statement, this.env.dialect);
    return bound;
  }

  accessOf(statement: Statement, sql: string): Access {
    const compiled = this.#compile(statement);
    if (compiled.sql !== sql) {
      compiled.access = accessOf(statement, sql, this.env.dialect);
      compiled.sql = sql;
    }
    return compiled.access;
  }

  #compile(statement: Statement): Compiled {
    let compiled = this.#compiled.get(statement);
    if (compiled === undefined) {
      compiled = { render: compileStatement(statement, this.env), sql: undefined, access: 'write' };
      this.#compiled.set(statement, compiled);
    }
    return compiled;
  }
}
