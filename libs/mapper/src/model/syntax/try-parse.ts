import { TybatisError, type SourceLocation } from '../../base/tybatis-error.js';

/** What was parsed, or the fault. Working mappers have faults in branches that no call takes. */
export function tryParse<Parsed>(parse: (source: string) => Parsed, source: string): Parsed | TybatisError {
  try {
    return parse(source);
  } catch (error) {
    if (error instanceof TybatisError) return error;
    throw error;
  }
}

/** Stands in for what could not be parsed, and fails once it is reached. */
export function failing({ code, reason }: TybatisError, location: SourceLocation): () => never {
  return () => {
    throw new TybatisError(code, reason, { location });
  };
}
