import type { ParameterDefinition, TypeReference } from '../model/mapper-definition.js';
import type { SqlValue } from '../driver/driver.js';
import type { SourceLocation } from '../base/tybatis-error.js';
import type { Bindings, NameScope, ParameterShape } from './expression/bindings.js';
import type { OmittedTag } from './omissions.js';

/** A value that is settled once the text is complete: an OUT parameter, or a name that a later `<bind>` may change. */
export class LateValue {
  constructor(
    readonly parameter: ParameterDefinition,
    readonly read: (frame: Frame) => SqlValue,
  ) {}
}

/** Text for a `${}` that is safe only in some places, which are known once the SQL is complete. */
export interface HeldText {
  readonly text: string;
  readonly source: string;
  readonly location: SourceLocation;
}

/** The state of one call. */
export class Frame implements Bindings {
  readonly slots: unknown[] = [];
  element: unknown;
  variables: Map<string, unknown> | undefined;

  sql = '';
  values: (SqlValue | LateValue)[] = [];
  /** How many pieces that are not blank have been written. */
  pieces = 0;
  /** A loop's separator, which is due before the next piece that is not blank. */
  separator = '';
  hasLateValues = false;
  held: HeldText[] | undefined;
  /** Under `guardEmptyWhere`, the tags that gave no text, in the order of the SQL. */
  omitted: OmittedTag[] | undefined;

  constructor(
    readonly params: unknown,
    readonly shape: ParameterShape,
  ) {}

  write(text: string, isBlank: boolean): void {
    if (!isBlank) {
      this.pieces += 1;
      if (this.separator !== '') {
        this.sql += this.separator;
        this.separator = '';
      }
    }
    this.sql += text;
  }
}

export type Step = (frame: Frame) => void;

/** What is known of a node's surroundings when it is compiled. */
export interface Scope extends NameScope {
  /** What MyBatis puts between two pieces: a space, but nothing inside a `<trim>`, `<where>` or `<set>`. */
  readonly gap: ' ' | '';
  /** The slots from which a `#{}` reads the items and indexes of the loops around it. No `<bind>` changes those. */
  readonly loopSlots: ReadonlyMap<string, number>;
  /** The names that a `<bind>` sets in the statement, and in the loops around this node. */
  readonly bound: ReadonlySet<string>;
  readonly boundInLoop: ReadonlySet<string>;
  readonly parameterType: TypeReference | undefined;
  readonly newSlot: () => number;
}
