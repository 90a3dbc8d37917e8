import { firstDifference, type Bind, type NestedBinding } from '../cache/nested-bindings.js';

/** The call that read each list of a session cache, where its nested selects may render otherwise for another caller. */
const readers = new WeakMap<unknown[], SessionReads>();

/** One call's use of the session cache. A session can serve several callers, such as a job that visits each tenant. */
export class SessionReads {
  readonly #lists: Map<string, unknown[]>;
  readonly #bindings: NestedBinding[] = [];
  #verdicts: Map<SessionReads, boolean> | undefined;
  #hasPostponed = false;

  constructor(lists: Map<string, unknown[]>) {
    this.#lists = lists;
  }

  noteBinding(binding: NestedBinding): void {
    this.#bindings.push(binding);
  }

  /** A lazy property will load as this call's caller, and there is no telling yet whether that suits another. */
  notePostponed(): void {
    this.#hasPostponed = true;
  }

  /** The list under this key, if this call would have read the same. */
  get(key: string, bind: Bind): unknown[] | undefined {
    const list = this.#lists.get(key);
    const reader = list && readers.get(list);
    if (reader === undefined || reader === this) return list;
    this.#verdicts ??= new Map();
    let isSame = this.#verdicts.get(reader);
    if (isSame === undefined) {
      isSame = !reader.#hasPostponed && firstDifference(reader.#bindings, bind) === undefined;
      this.#verdicts.set(reader, isSame);
    }
    return isSame ? list : undefined;
  }

  set(key: string, list: unknown[], hasNestedSelects: boolean): void {
    if (this.#lists.get(key) === list) return;
    if (hasNestedSelects) readers.set(list, this);
    this.#lists.set(key, list);
  }
}
