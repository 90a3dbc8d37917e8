import { TybatisError, type Cancellation, type PlaceholderRole, type SqlValue, type TimeZone } from 'tybatis/extend';
import type { FieldPacket } from 'mysql2';
import type { DriverError } from './errors.js';
import { dialectOf, type Plan } from './plans.js';
import type { Session } from './session.js';
import { framingBytes, textOf, type Substitutes } from './statement-text.js';
import { hasWideDigits, PeerTypes, type WideNumbers } from './wide-numbers.js';
import type { Command, Wire } from './wire.js';

/** One statement of a call. */
export interface Step {
  readonly plan: Plan;
  readonly values: readonly SqlValue[];
  readonly wantsKeys: boolean | undefined;
  readonly cancellation: Cancellation | undefined;
  /** The user variables that stand for OUT parameters, by their index in the call. */
  readonly variables?: ReadonlyMap<number, string>;
}

export interface CommandHost {
  readonly session: Session;
  /** Waits for a command that changes nothing. The server's refusal of it is a result, and any other failure thrown. */
  attempt<Result>(reply: Promise<Result>, cancellation: Cancellation | undefined): Promise<Result | TybatisError>;
}

/** What the server can say of a literal, and not of a parameter with the same value. */
const refusalsOfLiterals = new Set([
  ...[1054, 1056], // a number taken for a column's position
  ...[1064, 1210], // text where only a number can be written, as in NTILE
  ...[1253, 1267, 1270, 1271], // collations
  ...[1292, 1525], // text that is no date
]);

/** As parameters these would not parse, or would lose digits. */
const literalRoles: readonly PlaceholderRole[] = ['joined', 'rowCount', 'operand'];

/** The positions of the values that pass the test, among those that can be parameters. */
function positionsOf({ plan, values }: Step, test: (value: SqlValue, isPlain: boolean) => boolean): number[] {
  return plan.roles.flatMap((role, at) =>
    !literalRoles.includes(role) && test(values[at] ?? null, role === 'plain') ? [at] : [],
  );
}

function isTextOrBytes(value: SqlValue): boolean {
  return typeof value === 'string' || ArrayBuffer.isView(value);
}

function isAnyButExact(value: SqlValue, isPlain: boolean): boolean {
  return isTextOrBytes(value) || (!isPlain && (value === null || typeof value === 'number'));
}

function sizeOf(value: unknown): number {
  return (
    framingBytes + (typeof value === 'string' || ArrayBuffer.isView(value) ? Buffer.byteLength(value as string) : 0)
  );
}

/**
 * Decides what is sent for a statement: its text with the values written in, wherever that will do. Otherwise as few
 * values as possible are parameters of a statement that is prepared for this call alone, since the server would keep
 * their types for the next.
 */
export class Commands {
  readonly #wire: Wire;
  readonly #zone: TimeZone;
  readonly #host: CommandHost;
  readonly #peerTypes = new PeerTypes();

  constructor(wire: Wire, zone: TimeZone, host: CommandHost) {
    this.#wire = wire;
    this.#zone = zone;
    this.#host = host;
  }

  /** The text of a statement that needs no question to the server first, as most do not. */
  atOnce({ plan, values }: Step): string | undefined {
    const { session } = this.#host;
    if (!hasWideDigits(values)) return textOf(plan, values, this.#zone, session);
    const wide = this.#peerTypes.recall(plan, values);
    return wide?.unknown.length === 0 ? textOf(plan, values, this.#zone, session, wide.numbers) : undefined;
  }

  async commandFor(step: Step): Promise<Command> {
    const { plan, values } = step;
    const { session } = this.#host;
    if (plan.dialect !== dialectOf(session) && values.length > 0 && plan.sql.includes('\\')) {
      const reason = 'a statement with a backslash and values cannot follow a change of the SQL mode in one call';
      throw new TybatisError('SQL_FAILED', reason);
    }
    const { numbers, unknown } = await this.#settled(step);
    // MySQL gives a parameter the type of what it meets.
    const command =
      (unknown.length > 0 ? await this.#prepared(step, numbers, unknown) : undefined) ??
      textOf(plan, values, this.#zone, session, numbers) ??
      (await this.#prepared(step, numbers, positionsOf(step, isTextOrBytes)));
    if (command) return command;
    const bytes = values.reduce((sum: number, value) => sum + sizeOf(value), plan.sql.length);
    const reason = `the statement takes at least ${bytes} bytes, and as sent exceeds the server's max_allowed_packet of ${session.maxPacketBytes}`;
    throw new TybatisError('LIMIT_EXCEEDED', reason);
  }

  /** What to send after the server refused a statement's text for a literal in it, if anything. */
  async insteadOf(step: Step, refused: Command, { errno = 0 }: DriverError): Promise<Command | undefined> {
    const { plan, values, cancellation } = step;
    if (typeof refused !== 'string' || plan.kind === 'other' || !refusalsOfLiterals.has(errno)) return undefined;
    const [fewer, more] = [positionsOf(step, isTextOrBytes), positionsOf(step, isAnyButExact)];
    if (values.length === 0 || more.length === 0 || cancellation?.reason) return undefined;
    // A trigger or a function can give the same error half way through. Only if the text fails without being run too is
    // it sure that nothing has happened yet.
    const proof = await this.#host.attempt(this.#wire.prepare(refused), cancellation);
    if (!(proof instanceof TybatisError)) proof.close();
    if (!(proof instanceof TybatisError) || (proof.cause as DriverError).errno !== errno) return undefined;
    const { numbers } = await this.#settled(step);
    const command = await this.#prepared(step, numbers, fewer);
    return command ?? (more.length > fewer.length ? this.#prepared(step, numbers, more) : undefined);
  }

  /** Its `numbers` also hold the variables of OUT parameters. */
  async #settled({ plan, values, variables, cancellation }: Step): Promise<WideNumbers> {
    const ask = async (query: string): Promise<readonly FieldPacket[] | undefined> => {
      const reply = await this.#host.attempt(this.#wire.send(query), cancellation);
      return reply instanceof TybatisError ? undefined : (reply.fields as FieldPacket[]);
    };
    const settled: WideNumbers = hasWideDigits(values)
      ? await this.#peerTypes.resolve(plan, values, ask)
      : { numbers: new Map(), unknown: [] };
    for (const [index, variable] of variables ?? []) settled.numbers.set(index - plan.firstValue, variable);
    return settled;
  }

  /** Undefined when the server will not prepare it, or it is too large this way too. */
  async #prepared(step: Step, settled: Substitutes, candidates: readonly number[]): Promise<Command | undefined> {
    const { session } = this.#host;
    const positions = candidates.filter((at) => !settled.has(at));
    const parameters = positions.map((at) => step.values[at]);
    const bytes = parameters.reduce((sum: number, value) => sum + sizeOf(value), framingBytes);
    if (positions.length === 0 || bytes >= session.maxPacketBytes) return undefined;
    const substitutes = new Map([...settled, ...positions.map((at) => [at, '?'] as const)]);
    const text = textOf(step.plan, step.values, this.#zone, session, substitutes);
    if (text === undefined) return undefined;
    const prepared = await this.#host.attempt(this.#wire.prepare(text), step.cancellation);
    if (prepared instanceof TybatisError) return undefined;
    if (prepared.parameters.length === parameters.length) return { prepared, parameters };
    prepared.close();
    return undefined;
  }
}
