/** A line of a source. `file` starts with the name of the imported folder, so it is the same on every machine. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

export type Topic = 'source' | 'setting' | 'interceptor' | 'handler' | 'method' | 'table' | 'model';

/** Something that was not moved, or not exactly. */
export interface Note extends Place {
  readonly topic: Topic;
  /** What it is, and what to do. */
  readonly message: string;
}

/** The words of the report, which are also those of a call that reaches the missing part. */
export function wordsOf({ file, line }: Place, message: string): string {
  return `${file}:${line}: ${message}`;
}

export function byText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** Gathers the notes, each once. */
export class Notes {
  readonly #byWords = new Map<string, Note>();
  readonly #subjects = new Set<string>();

  get all(): Note[] {
    return [...this.#byWords.values()].sort(
      (a, b) => byText(a.file, b.file) || a.line - b.line || byText(a.message, b.message),
    );
  }

  /** Gives the note's words. */
  add(topic: Topic, { file, line }: Place, message: string): string {
    const words = wordsOf({ file, line }, message);
    this.#byWords.set(words, { topic, file, line, message });
    return words;
  }

  /** For what would otherwise be told at each place that it touches. */
  addOnce(subject: string, topic: Topic, place: Place, message: string): void {
    if (!this.#subjects.has(subject)) this.add(topic, place, message);
    this.#subjects.add(subject);
  }
}
