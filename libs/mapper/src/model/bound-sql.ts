import type { ParameterDefinition } from './mapper-definition.js';
import type { OutputParameter, SqlValue } from '../driver/driver.js';

/** SQL with a `?` for each value. */
export interface RenderedSql {
  readonly sql: string;
  readonly values: readonly SqlValue[];
}

export interface BoundOutput extends OutputParameter {
  readonly parameter: ParameterDefinition;
}

export interface BoundSql extends RenderedSql {
  /** See `SqlRequest.isOneOff`. */
  readonly isOneOff: boolean;
  readonly outputs: readonly BoundOutput[] | undefined;
}

/** Throws a TybatisError that names the statement. */
export type Renderer = (params: unknown) => BoundSql;
