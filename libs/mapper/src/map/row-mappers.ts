import type { Column } from '../driver/driver.js';
import type { ResultMap, Statement } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import { compileArgumentSearch, type FindArguments } from './find-arguments.js';
import { compileRows, type MapRows } from './compile-rows.js';
import { allParts, type RowsPlan } from './plan.js';
import { unknownColumnsText } from './plan-object.js';
import { planRows } from './plan-rows.js';
import { RowCells } from './row-cells.js';

export interface RowMapper {
  readonly plan: RowsPlan;
  readonly mapRows: MapRows;
  /** Present when constructors take the results of nested selects. */
  readonly findArguments: FindArguments | undefined;
}

/** Compiles a mapper for each result map and column layout, and keeps it for as long as both live. */
export class RowMappers {
  readonly #compiled = new WeakMap<ResultMap, WeakMap<readonly Column[], RowMapper>>();

  constructor(readonly env: Environment) {}

  get(statement: Statement, resultMap: ResultMap, columns: readonly Column[]): RowMapper {
    return this.#compiled.get(resultMap)?.get(columns) ?? this.#compile(statement, resultMap, columns);
  }

  #compile(statement: Statement, resultMap: ResultMap, columns: readonly Column[]): RowMapper {
    const { settings } = this.env;
    const plan = planRows(resultMap, columns, this.env);
    if (settings.autoMappingUnknownColumnBehavior === 'WARNING') this.#warnOfUnknownColumns(statement, plan);
    const cells = new RowCells(columns, settings);
    const mapper = {
      plan,
      mapRows: compileRows(plan, cells, settings),
      findArguments: compileArgumentSearch(plan.root, cells),
    };
    const byLayout = this.#compiled.get(resultMap) ?? new WeakMap<readonly Column[], RowMapper>();
    this.#compiled.set(resultMap, byLayout.set(columns, mapper));
    return mapper;
  }

  #warnOfUnknownColumns({ id }: Statement, { root }: RowsPlan): void {
    for (const part of allParts(root)) {
      if (part.kind !== 'object' || part.unknownColumns.length === 0) continue;
      this.env.logger.warn({ statement: id }, `${id}: ${unknownColumnsText(part)}`);
    }
  }
}
