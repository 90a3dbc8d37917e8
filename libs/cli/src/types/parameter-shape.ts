import { itemStep, keyStep, pathsIn, type Path } from '../branches/expressions.js';
import { enclosing, type Branch } from '../branches/outline.js';
import type { TsType } from './ts-type.js';

/** How well a use of a parameter tells its type. The best one decides. */
export const evidence = { guess: 0, test: 1, context: 2, column: 3, declared: 4 } as const;

/** All that a statement's uses of one parameter, or of one of its properties, tell about it. */
export class Shape {
  readonly children = new Map<string, Shape>();
  type: TsType | undefined;
  /** Some use needs it whatever the other parameters are. */
  isNeeded = false;
  /** The statement tests whether it is there, or sets it itself. */
  mayBeAbsent = false;
  isTestedForNull = false;
  isBound = false;
  refusesNull = false;
  #evidence = -1;

  suggest(type: TsType | undefined, strength: number): void {
    if (type && strength > this.#evidence) [this.type, this.#evidence] = [type, strength];
  }

  at(path: Path): Shape {
    return path.reduce<Shape>((shape, step) => {
      const child = shape.children.get(step) ?? new Shape();
      shape.children.set(step, child);
      return child;
    }, this);
  }

  /** Records that the path is read in the branch. A step is needed unless a test on anything but its owners can skip it. */
  need(path: Path, branch: Branch | undefined, length = path.length): void {
    const branches = enclosing(branch);
    for (let end = 1; end <= length; end += 1) {
      const owner = path.slice(0, end - 1);
      const loopDepth = owner.filter((step) => step === itemStep || step === keyStep).length;
      const isOwner = (tested: Path): boolean => tested.every((step, index) => owner[index] === step);
      const canSkip = (one: Branch): boolean =>
        one.loopDepth >= loopDepth && (one.test === undefined || !pathsIn(one.expression).every(isOwner));
      this.at(path.slice(0, end)).isNeeded ||= !branches.some(canSkip);
    }
  }
}
