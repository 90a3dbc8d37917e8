import { checkedValue, TybatisError, type SqlValue, type TimeZone } from 'tybatis/extend';
import { hexText, isMisread, literalOf } from './literals.js';
import type { Plan } from './plans.js';
import type { Session } from './session.js';

/** SQL that stands for some placeholders instead of their literals, by their position in the statement. */
export type Substitutes = ReadonlyMap<number, string>;

/** At most this much goes with each parameter, and with the packet itself. */
export const framingBytes = 16;

/** Where the server may see a comment or a string around the placeholder, text must be unable to end or extend it. */
const endsSurroundings = /["`\n]|\*\/|\/\*/;

function guardedText(text: string, plan: Plan, at: number, session: Session): string | undefined {
  const mayEscape = !plan.isCertain && endsSurroundings.test(text);
  if (!mayEscape && !isMisread(text, session)) return undefined;
  if (plan.roles[at] !== 'joined') return hexText(text);
  // Only quoted text can be joined. A misread character can swallow nothing but a backslash.
  if (!mayEscape && !text.includes('\\')) return undefined;
  const reason = `parameter ${plan.firstValue + at + 1} cannot be joined safely to a literal in this SQL; use concat()`;
  throw new TybatisError('INVALID_PARAMETER', reason);
}

/**
 * The statement with its values written in. Undefined when that does not fit in a packet, which the server would answer
 * by closing the connection.
 */
export function textOf(
  plan: Plan,
  values: readonly SqlValue[],
  zone: TimeZone,
  session: Session,
  substitutes?: Substitutes,
): string | undefined {
  const { fragments, roles, firstValue } = plan;
  const room = session.maxPacketBytes - framingBytes;
  const needsGuard = !plan.isCertain || !session.readsUtf8;
  let text = fragments[0] ?? '';
  for (let at = 0; at < roles.length; at += 1) {
    const role = roles[at];
    const value = checkedValue(values[at], role, firstValue + at);
    let literal = substitutes?.get(at);
    if (literal === undefined) {
      if (text.length + (ArrayBuffer.isView(value) ? 2 * value.byteLength : 0) > room) return undefined;
      if (needsGuard && typeof value === 'string') literal = guardedText(value, plan, at, session);
    }
    text += (literal ?? literalOf(value, role, zone, session)) + (fragments[at + 1] ?? '');
  }
  return text.length * 3 < room || Buffer.byteLength(text) < room ? text : undefined;
}
