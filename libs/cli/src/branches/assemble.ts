import type { Assumptions } from './assumptions.js';
import type { Branch, Line, Loop, Part, Trim, TrimmingNode } from './outline.js';

/** One way through a statement. */
export interface Assembly {
  /** With markers for the slots and pastes. */
  readonly text: string;
  /** Everything that went into the text, in order, including what a trim then took off. */
  readonly lines: readonly Line[];
  readonly branches: readonly Branch[];
}

export interface Strategy {
  /** Whether to take a branch where the assumptions leave it open. */
  prefers(branch: Branch): boolean;
  /** Leaves out all that can be left out, even where no caller would: loops, and every branch of a `<set>`. */
  readonly isBare?: boolean;
}

function affixesOf(node: TrimmingNode): [prefix: string, suffix: string] {
  return node.kind === 'trim' ? [node.prefix ?? '', node.suffix ?? ''] : [node.kind, ''];
}

class Assembler {
  readonly lines: Line[] = [];
  readonly branches: Branch[] = [];
  /** Takes the next branch that it can, whatever the strategy prefers. */
  #needsBranch = false;
  /** Inside a trim, as in MyBatis, nothing separates the text of one element from that of the next. */
  #trimDepth = 0;

  constructor(
    readonly assumptions: Assumptions,
    readonly strategy: Strategy,
  ) {}

  assemble(parts: readonly Part[]): string {
    return parts.map((part) => this.#part(part)).join(this.#trimDepth > 0 ? '' : ' ');
  }

  #part(part: Part): string {
    if (part.kind === 'text') return part.lines.map((line) => this.#line(line)).join('\n');
    if (part.kind === 'choice') return this.#choice(part.branches);
    return part.kind === 'loop' ? this.#loop(part) : this.#trim(part);
  }

  #line(line: Line): string {
    if (line.text.trim() !== '') this.lines.push(line);
    return line.text;
  }

  #choice(branches: readonly Branch[]): string {
    const { assumptions, strategy } = this;
    const canTake = ({ condition }: Branch): boolean => assumptions.assume(condition);
    // A <choose> with no <otherwise> expects one of its tests to hold.
    const isExpected = this.#needsBranch || (branches.length > 1 && !strategy.isBare);
    const otherwise = branches.find(({ test }) => test === undefined);
    const taken =
      branches.find((branch) => strategy.prefers(branch) && canTake(branch)) ??
      (otherwise && canTake(otherwise) ? otherwise : undefined) ??
      (isExpected || !this.#avoid(branches) ? branches.find(canTake) : undefined);
    if (!taken) return '';
    this.#needsBranch = false;
    this.branches.push(taken);
    return this.assemble(taken.parts);
  }

  #avoid(branches: readonly Branch[]): boolean {
    return this.assumptions.assume({ kind: 'any', operands: branches.map(({ condition }) => condition) }, false);
  }

  #loop({ open, separator, close, rounds }: Loop): string {
    if (this.strategy.isBare) return '';
    let [text, hasItem] = [this.#line(open), false];
    for (const round of rounds) {
      const at = this.lines.length;
      const item = this.assemble(round);
      if (item.trim() === '') continue;
      if (hasItem) this.lines.splice(at, 0, separator);
      text += ` ${hasItem ? separator.text : ''} ${item}`;
      hasItem = true;
    }
    return ` ${text} ${this.#line(close)} `;
  }

  #trim({ node, parts, apply }: Trim): string {
    const [prefix, suffix] = affixesOf(node);
    const [lineCount, branchCount, takeBack] = [this.lines.length, this.branches.length, this.assumptions.checkpoint()];
    this.#trimDepth += 1;
    let content = this.assemble(parts);
    // An empty SET or column list is the caller's mistake, and would hide the faults in the rest of the statement.
    if (content.trim() === '' && !this.strategy.isBare && !/^\s*(?:where|and|or)\b/i.test(prefix)) {
      takeBack();
      this.branches.length = branchCount;
      this.#needsBranch = true;
      content = this.assemble(parts);
      this.#needsBranch = false;
    }
    this.#trimDepth -= 1;
    if (content.trim() === '') return '';
    const { location } = node;
    this.lines.splice(lineCount, 0, { isAffix: true, text: prefix, location });
    this.lines.push({ isAffix: true, text: suffix, location });
    return ` ${apply(content)} `;
  }
}

export function assemble(parts: readonly Part[], assumptions: Assumptions, strategy: Strategy): Assembly {
  const assembler = new Assembler(assumptions, strategy);
  return { text: assembler.assemble(parts), lines: assembler.lines, branches: assembler.branches };
}
