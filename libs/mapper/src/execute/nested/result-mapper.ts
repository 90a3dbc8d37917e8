import type { ValueTyping } from '../../model/mapper-definition.js';
import type { Column, RowStream, SqlOutcome } from '../../driver/driver.js';
import type { Statement } from '../../model/statement.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { Environment } from '../../model/environment.js';
import { cellReader } from '../../model/values/read-value.js';
import { GraphLoader } from './graph-loader.js';
import { needsArguments } from './load-arguments.js';
import { reachedMappings, resultMapOf } from '../../map/result-map-graph.js';
import { mappableSets, mapSets, type MappableSet } from '../../map/result-sets.js';
import { RowMappers, type RowMapper } from '../../map/row-mappers.js';
import { RowPass } from '../../map/row-pass.js';
import type { SelectHost } from './select-host.js';
import { inCalledStatement } from './select-value.js';

const keyColumn: Column = {
  label: 'generated key',
  name: undefined,
  table: undefined,
  kind: 'bigint',
  isNullable: false,
  decode: undefined,
};

/** Turns rows into results, and runs the nested selects that those need. */
export class ResultMapper {
  readonly #env: Environment;
  readonly #mappers: RowMappers;
  readonly #nesting = new WeakMap<Statement, boolean>();

  constructor(env: Environment) {
    this.#env = env;
    this.#mappers = new RowMappers(env);
  }

  /** Gives a promise only when there are nested selects to wait for. */
  mapResults(
    statement: Statement,
    bound: BoundSql,
    outcome: SqlOutcome,
    host: SelectHost,
  ): unknown[] | Promise<unknown[]> {
    try {
      const sets = mappableSets(this.#mappers, statement, outcome);
      const pass = new RowPass();
      const results = needsArguments(sets) ? undefined : mapSets(this.#env, statement, sets, pass);
      if (results && pass.selects.length === 0) return results;
      const loader = new GraphLoader(this.#mappers, host).startFrom(statement, bound);
      return this.#mapWithSelects(statement, sets, pass, loader, results);
    } catch (error) {
      throw inCalledStatement(error, statement);
    }
  }

  /** A few results at a time. One that is joined from several rows ends where the next begins. */
  async *mapCursor(statement: Statement, stream: RowStream, host: SelectHost): AsyncGenerator<unknown[]> {
    try {
      const { columns } = stream;
      const mapper = this.#mappers.get(statement, resultMapOf(statement), columns);
      const { mergesRows } = mapper.plan;
      const pass = new RowPass();
      pass.beginResultSet(mergesRows);
      let unfinished: unknown[] = [];
      for (let rows = await stream.read(); rows; rows = await stream.read()) {
        // A loader remembers what it has loaded, so each chunk has its own.
        const loader = new GraphLoader(this.#mappers, host);
        if (mapper.findArguments) {
          pass.loadedArguments = await loader.argumentsFor([{ columns, rows, mapper, mapping: undefined }]);
        }
        const results = [...unfinished, ...mapper.mapRows(rows, pass)];
        pass.links.length = 0;
        if (pass.selects.length > 0) await loader.fill(pass.selects.splice(0));
        unfinished = mergesRows ? results.splice(-1) : [];
        if (results.length > 0) yield results;
      }
      if (unfinished.length > 0) yield unfinished;
    } catch (error) {
      throw inCalledStatement(error, statement);
    }
  }

  /** The mapper of the statement's first result set. */
  rowMapper(statement: Statement, columns: readonly Column[]): RowMapper {
    return this.#mappers.get(statement, resultMapOf(statement), columns);
  }

  hasNestedSelects(statement: Statement): boolean {
    let has = this.#nesting.get(statement);
    if (has === undefined) {
      has = reachedMappings(statement.resultMaps).some(({ source }) => source === 'select');
      this.#nesting.set(statement, has);
    }
    return has;
  }

  /** One cell outside any result map, such as an OUT parameter. */
  readValue(column: Column, cell: unknown, typing: ValueTyping): unknown {
    return cellReader(column, this.#env.types.valueType(typing), this.#env.settings.bigint)(cell ?? null);
  }

  /** A generated key as its field's declared type, and without one as its column's. */
  generatedKey(key: unknown, owner: object, property: string, column = keyColumn): unknown {
    const { types, settings } = this.#env;
    const fieldType = types.fieldTypeOf(owner, property);
    if (fieldType === undefined && settings.bigint === 'auto' && column === keyColumn) return key;
    return cellReader(column, types.valueType({}, fieldType), settings.bigint)(key);
  }

  async #mapWithSelects(
    statement: Statement,
    sets: readonly MappableSet[],
    pass: RowPass,
    loader: GraphLoader,
    mapped: unknown[] | undefined,
  ): Promise<unknown[]> {
    try {
      if (!mapped) pass.loadedArguments = await loader.argumentsFor(sets);
      const results = mapped ?? mapSets(this.#env, statement, sets, pass);
      await loader.fill(pass.selects, results);
      return results;
    } catch (error) {
      throw inCalledStatement(error, statement);
    }
  }
}
