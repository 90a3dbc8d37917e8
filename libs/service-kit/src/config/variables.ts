import { readFileSync } from 'node:fs';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Turns a variable's text into its value. What it throws completes the sentence "NAME ...", without the text. */
export type Parser<Value> = (text: string) => Value;

/** The service cannot start as it is set up. Each line of the message names a variable. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

interface VariableOptions {
  /** The value may also come from the file that `NAME_FILE` names. */
  readonly isSecret?: boolean;
}

/** Reads environment variables, and gathers their faults so that one failed start reports them all. */
export class Variables {
  readonly #environment: Environment;
  readonly #faults = new Map<string, string>();

  private constructor(environment: Environment) {
    this.#environment = environment;
  }

  /** `read` must only gather values: a faulty variable gives it a placeholder, and its result is then dropped. */
  static read<Config>(environment: Environment, read: (variables: Variables) => Config): Config {
    const variables = new Variables(environment);
    const config = read(variables);
    const faults = [...variables.#faults].map(([name, reason]) => `${name} ${reason}`);
    if (faults.length > 0) throw new ConfigError(faults.join('\n'));
    return config;
  }

  optional<Value>(name: string, parse: Parser<Value>, { isSecret = false }: VariableOptions = {}): Value | undefined {
    try {
      const text = isSecret ? this.#secret(name) : this.#text(name);
      return text === undefined ? undefined : parse(text);
    } catch (error) {
      this.refuse(name, messageOf(error));
      return undefined;
    }
  }

  required<Value>(name: string, parse: Parser<Value>, options?: VariableOptions): Value {
    const value = this.optional(name, parse, options);
    if (value === undefined) this.refuse(name, 'is not set');
    return value as Value;
  }

  /** Records a fault, unless the variable already has one. */
  refuse(name: string, reason: string): void {
    if (!this.#faults.has(name)) this.#faults.set(name, reason);
  }

  #text(name: string): string | undefined {
    const text = this.#environment[name];
    return text === '' ? undefined : text;
  }

  #secret(name: string): string | undefined {
    const text = this.#text(name);
    const path = this.#text(`${name}_FILE`);
    if (path === undefined) return text;
    if (text !== undefined) throw new Error(`and ${name}_FILE are both set`);
    try {
      return readFileSync(path, 'utf8').replace(/\r?\n$/, '');
    } catch (cause) {
      // The path stays out of the message, in case the secret itself was put there.
      throw new Error(`cannot be read from ${name}_FILE (${String((cause as NodeJS.ErrnoException).code)})`, { cause });
    }
  }
}
