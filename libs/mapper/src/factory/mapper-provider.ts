import { bindMapper } from '../read/code/bind-mapper.js';
import type { CodeMapper } from '../read/code/code-mapper.js';
import type { MapperOf } from '../read/code/signatures.js';
import type { StatementRunner } from '../model/statement-runner.js';

/** A `getMapper` that binds each mapper to the runner once. */
export function mapperProvider(
  runner: StatementRunner,
): <Mapper extends CodeMapper>(mapper: Mapper) => MapperOf<Mapper> {
  const bound = new WeakMap<CodeMapper, unknown>();
  return <Mapper extends CodeMapper>(mapper: Mapper) => {
    if (!bound.has(mapper)) bound.set(mapper, bindMapper(mapper, runner));
    return bound.get(mapper) as MapperOf<Mapper>;
  };
}
