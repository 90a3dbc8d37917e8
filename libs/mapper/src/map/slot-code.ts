import type { ObjectPlan, RowKey, ScalarPlan } from './plan.js';
import { anyNotNull, cellsAt, type Program } from './program.js';
import { addLeaf, addSeen, cellKey, findLeaf, findSeen, keyPart } from './seen.js';

type KeyedPlan = ScalarPlan | ObjectPlan;

/** Null for a row that has no identity. */
function keyCode(program: Program, { columns, mergesNulls }: RowKey): string {
  const cells = cellsAt(columns);
  if (cells.length === 1 && !mergesNulls) return `${program.constant(cellKey)}(${cells.join()})`;
  const joined = cells.map((cell) => `${program.constant(keyPart)}(${cell})`).join(' + ');
  return mergesNulls ? joined : `${anyNotNull(cells)} ? ${joined} : null`;
}

/** The code for the slots in which one parent keeps the children that it has seen. See `Seen`. */
export class SlotCode {
  readonly #program: Program;
  readonly #first: string;
  readonly #others: string;
  readonly #users: { readonly plan: KeyedPlan; readonly isLeaf: boolean }[] = [];

  /** The code that says whether the parent, or an object around it, has no identity in this row. */
  readonly #isKeyless: string;

  constructor(program: Program, isKeyless = 'false') {
    this.#program = program;
    this.#isKeyless = isKeyless;
    this.#first = program.variable('firstSlot');
    this.#others = program.variable('otherSlots');
  }

  /** The slots of the object that `identify` finds as `seen`. */
  below({ key }: ObjectPlan, seen: string): SlotCode {
    return new SlotCode(this.#program, key.columns.length === 0 ? 'true' : `${this.#isKeyless} || ${seen}Key === null`);
  }

  /** Takes the slots from the variable `seen`, or starts them empty. Call it once all children are identified. */
  open(seen: string): string {
    const empty = this.#users.slice(1).map(() => 'undefined');
    const others = empty.length === 0 ? 'undefined' : `${seen}?.otherSlots ?? [${empty.join(', ')}]`;
    return `let ${this.#first} = ${seen}?.firstSlot; const ${this.#others} = ${others};`;
  }

  /** Empties the slots. */
  clear(): string {
    return `${this.#first} = undefined; ${this.#others}?.fill(undefined);`;
  }

  /** Writes the slots back to what `open` took them from. */
  close(seen: string): string {
    return `${seen}.firstSlot = ${this.#first}; ${seen}.otherSlots = ${this.#others};`;
  }

  /**
   * The code that declares `seen` for a row's result, and the code that remembers a new one, which is in `value`.
   * `children` are its own slots, if it has joins.
   */
  identify(plan: KeyedPlan, seen: string, value: string, children?: SlotCode): { lookUp: string; remember: string } {
    if (plan.key.columns.length === 0) return { lookUp: `const ${seen} = undefined;`, remember: '' };
    const program = this.#program;
    const key = `${seen}Key`;
    const { slot, isShared } = this.#slotOf(plan, children === undefined);
    const ownKey = keyCode(program, plan.key);
    // Under a parent with no identity nothing counts as seen, not even what another property took from this row.
    const keyValue = isShared ? `${this.#isKeyless} ? null : ${ownKey}` : ownKey;
    const found = `${program.constant(children ? findSeen : findLeaf)}(${slot}, ${key})`;
    const added = children
      ? `${program.constant(addSeen)}(${slot}, ${key}, ${value}, ${children.#first}, ${children.#others})`
      : `${program.constant(addLeaf)}(${slot}, ${key})`;
    return {
      lookUp: `const ${key} = ${keyValue}, ${seen} = ${key} === null ? undefined : ${found};`,
      remember: `if (${key} !== null) ${slot} = ${added};`,
    };
  }

  /** As in MyBatis, uses of one map under one prefix share what they have seen, even for different properties. */
  #slotOf(plan: KeyedPlan, isLeaf: boolean): { slot: string; isShared: boolean } {
    const shared = this.#users.findIndex(
      (user) => user.plan.resultMap === plan.resultMap && user.plan.prefix === plan.prefix && user.isLeaf === isLeaf,
    );
    const index = shared < 0 ? this.#users.push({ plan, isLeaf }) - 1 : shared;
    return { slot: index === 0 ? this.#first : `${this.#others}[${index - 1}]`, isShared: shared >= 0 };
  }
}
