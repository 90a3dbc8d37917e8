import { processWide, shareClass } from '../../base/process-wide.js';
import { TybatisError } from '../../base/tybatis-error.js';
import { raw, type RawSql } from '../../model/raw.js';
import type { Criteria } from './criteria.js';

/** One condition, with the fields that a generated mapper reads. */
export interface Criterion {
  readonly condition: RawSql;
  readonly value: unknown;
  readonly secondValue: unknown;
  readonly noValue: boolean;
  readonly singleValue: boolean;
  readonly betweenValue: boolean;
  readonly listValue: boolean;
  /** @internal With `operator`, what `condition` was made of. Absent for SQL of the application's own. */
  readonly property?: string;
  /** @internal */
  readonly operator?: string;
}

export type Shape = 'none' | 'single' | 'between' | 'list';

export const [noRow, everyRow] = processWide('constantConditions', () => [raw('1 = 0'), raw('1 = 1')] as const);

export function criterionOf(condition: RawSql, shape: Shape, [value, secondValue]: readonly unknown[]): Criterion {
  return {
    condition,
    value,
    secondValue,
    noValue: shape === 'none',
    singleValue: shape === 'single',
    betweenValue: shape === 'between',
    listValue: shape === 'list',
  };
}

/** Groups of which one must hold. An Example hands XML flat groups instead; XML that gets here all the same is stopped. */
export class AnyOf implements Criterion {
  readonly value = undefined;
  readonly secondValue = undefined;
  readonly noValue = true;
  readonly singleValue = false;
  readonly betweenValue = false;
  readonly listValue = false;

  constructor(readonly groups: readonly Criteria[]) {}

  get condition(): never {
    throw new TybatisError('INVALID_PARAMETER', "XML can read andAny's groups only through an Example's oredCriteria");
  }
}
shareClass(AnyOf, 'AnyOf');
