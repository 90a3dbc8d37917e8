import type { StatementEvent } from 'tybatis';

const mostStatements = 1000;
const overflowName = '(other)';

/** What a page sends beside its rows goes under a name of its own, so that one call is counted once. */
export function statementName({ statement, step }: StatementEvent): string {
  return step === undefined ? statement : `${statement} (${step})`;
}

/** A value for each statement of a datasource. Beyond a limit, statements share one, so memory and labels are bounded. */
export class PerStatement<Value> {
  readonly #values = new Map<string, Value>();
  readonly #create: (statement: string) => Value;

  constructor(create: (statement: string) => Value) {
    this.#create = create;
  }

  get(statement: string): Value {
    return this.#values.get(statement) ?? this.#add(this.#values.size < mostStatements ? statement : overflowName);
  }

  values(): Value[] {
    return [...this.#values.values()];
  }

  #add(name: string): Value {
    const value = this.#values.get(name) ?? this.#create(name);
    this.#values.set(name, value);
    return value;
  }
}
