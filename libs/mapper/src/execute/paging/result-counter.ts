import { createHash } from 'node:crypto';
import { TybatisError } from '../../base/tybatis-error.js';
import type { Column } from '../../driver/driver.js';
import type { ChoicePlan, RowPlan } from '../../map/plan.js';
import { RowCells, type Row, type RowFunction } from '../../map/row-cells.js';
import type { RowMapper } from '../../map/row-mappers.js';
import { RowPass } from '../../map/row-pass.js';
import type { Settings } from '../../model/settings.js';
import type { ResultMap, Statement } from '../../model/statement.js';
import { keyOf, keysMakeResults } from './parent-identity.js';

const mostParents = 5_000_000;
const longestKey = 64;

/** Follows the rows of a select, and tells which result mapping would add each to. It keeps only the parents' keys. */
export class ResultCounter {
  total = 0;
  /** False when only a nested select can tell whether a row makes a result. */
  readonly canCount: boolean;
  readonly #mapper: RowMapper;
  readonly #cells: RowCells;
  readonly #isOrdered: boolean;
  readonly #keysMakeResults: boolean;
  readonly #caseValues = new Map<ChoicePlan, RowFunction<string>>();
  /** Each case of a discriminator tells its own results apart. */
  readonly #places = new Map<ResultMap, Map<string, number>>();

  constructor(mapper: RowMapper, columns: readonly Column[], { resultOrdered }: Statement, settings: Settings) {
    const { mergesRows, root } = mapper.plan;
    this.#mapper = mapper;
    this.#cells = new RowCells(columns, settings);
    this.#isOrdered = resultOrdered;
    this.#keysMakeResults = keysMakeResults(root);
    this.canCount = !mergesRows || !mapper.findArguments || (this.#keysMakeResults && !resultOrdered);
  }

  /** The position in the list of the row's result. Undefined for a row that has none. */
  placeOf(row: Row): number | undefined {
    if (!this.#mapper.plan.mergesRows) return this.total++;
    const plan = this.#chosen(this.#mapper.plan.root, row);
    if (plan.kind === 'fault') throw new TybatisError(plan.code, plan.reason, { location: plan.location });
    const key = shortened(keyOf(plan.key, row));
    const earlier = key === undefined ? undefined : this.#places.get(plan.resultMap)?.get(key);
    if (earlier !== undefined) return earlier;

    // A row that makes no object is a null in the list, but resultOrdered leaves it out.
    if (key === undefined && !this.#isOrdered) return this.total++;
    if (!(key !== undefined && this.#keysMakeResults) && !this.#makesObject(row)) {
      return this.#isOrdered ? undefined : this.total++;
    }
    if (this.#isOrdered) this.#places.clear();
    if (key !== undefined) this.#remember(plan.resultMap, key);
    return this.total++;
  }

  #makesObject(row: Row): boolean {
    return this.#mapper.mapRows([row], new RowPass())[0] !== null;
  }

  #remember(resultMap: ResultMap, key: string): void {
    const places = this.#places.get(resultMap) ?? new Map<string, number>();
    if (places.size >= mostParents) {
      const reason = `selectPage: the statement must be read whole, and has more than ${mostParents} parents`;
      throw new TybatisError('LIMIT_EXCEEDED', reason);
    }
    this.#places.set(resultMap, places.set(key, this.total));
  }

  #chosen(plan: RowPlan, row: Row): Exclude<RowPlan, ChoicePlan> {
    if (plan.kind !== 'choice') return plan;
    let caseValue = this.#caseValues.get(plan);
    if (!caseValue) this.#caseValues.set(plan, (caseValue = this.#cells.caseValue(plan)));
    return this.#chosen(plan.cases.get(caseValue(row)) ?? plan.otherwise, row);
  }
}

/** Without an `<id>`, a key holds all the mapped columns, however large. */
function shortened(key: string | undefined): string | undefined {
  return key !== undefined && key.length > longestKey
    ? createHash('sha256').update(key, 'utf16le').digest('base64')
    : key;
}
