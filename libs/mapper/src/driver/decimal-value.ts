import { shareClass } from '../base/process-wide.js';
import { TybatisError } from '../base/tybatis-error.js';

/** As a database writes a number, so that reading it as one loses nothing: `007` and `+1` are not. */
const decimalPattern = /^-?(?:0|[1-9]\d{0,64})(?:\.\d{1,38})?$/;

/** The digits of an exact number that the mapper has declared to be one. A driver binds it as a number, not as text. */
export class DecimalValue {
  /** Whether the text is such a number. */
  static accepts(text: string): boolean {
    return decimalPattern.test(text);
  }

  /** Nothing but digits, a sign and a point, so it is safe to write into SQL. */
  readonly text: string;

  constructor(text: string) {
    if (!DecimalValue.accepts(text)) throw new TybatisError('INVALID_PARAMETER', 'a decimal must be plain digits');
    this.text = text;
  }

  /** The same as `text`. */
  toString(): string {
    return this.text;
  }
}
shareClass(DecimalValue, 'DecimalValue');
