/** The only way for a name from a mapper or a database to enter generated code. */
export function literal(text: string): string {
  return JSON.stringify(text);
}

export function cellsAt(columns: readonly number[]): string[] {
  return columns.map((column) => `row[${column}]`);
}

export function anyNotNull(values: readonly string[]): string {
  return values.map((value) => `${value} !== null`).join(' || ') || 'false';
}

/** The names and constants of a function that is being generated. */
export class Program {
  readonly #constants = new Map<unknown, string>();
  #variableCount = 0;

  variable(stem: string): string {
    this.#variableCount += 1;
    return `${stem}${this.#variableCount}`;
  }

  /** The name by which the code reaches a value. */
  constant(value: unknown): string {
    const name = this.#constants.get(value) ?? this.variable('constant');
    this.#constants.set(value, name);
    return name;
  }

  evaluate(expression: string): unknown {
    const source = `'use strict'; return ${expression};\n//# sourceURL=tybatis-row-mapper`;
    // Not vm.compileFunction, whose code runs in the main context: under Jest its objects and lists would be foreign.
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- names enter only as escaped literals
    const build = new Function(...this.#constants.values(), source) as (...constants: unknown[]) => unknown;
    return build(...this.#constants.keys());
  }
}
