import { TybatisError, type Cancellation, type SqlValue } from 'tybatis/extend';
import type { ReplyLayout, Layouts } from './layouts.js';
import type { Bound } from './parameters.js';
import type { Plan } from './plans.js';
import { PreparedStatements, type Prepared } from './prepared-statements.js';
import type { Protocol } from './protocol.js';
import { schemaVersion, typings, type Typing } from './typing.js';
import type { Reply, Wire } from './wire.js';

/** One statement with its values. */
export interface Step extends Bound {
  readonly plan: Plan;
  readonly values: readonly SqlValue[];
  /** What follows the plan's text: a RETURNING clause, or nothing. */
  readonly suffix: string;
  readonly cancellation: Cancellation | undefined;
  readonly isTentative: boolean | undefined;
  /** For a cursor: the portal to leave open, and how many rows to read first. */
  readonly portal?: { readonly portal: string; readonly rows: number };
  /** Parse it, and run nothing. */
  readonly onlyDescribes?: boolean;
}

export interface Result {
  readonly reply: Reply;
  readonly layout: ReplyLayout | undefined;
  readonly tag: string;
}

/** How far a flight came. Until it is bound, nothing of the statement has run. */
type Stage = 'parse' | 'bind' | 'run';

interface Attempt {
  readonly reply: Reply;
  /** The statement's name on the server. */
  readonly name: string;
  readonly stage: Stage;
  readonly isGuarded: boolean;
}

const savepoint = 'savepoint tybatis_attempt';
const releasePortal = 'tybatis_release';
const mostTypings = 64;
/** What a statement that was prepared before a change of schema can fail with. A lack of privilege is not that. */
const outdatedStates = /^(?:0A000|26000|42(?!501))/;
/** pg cannot read the description of more. */
const mostDescribedParameters = 32_767;

/** The release is bound beforehand, since parsing it later would replace the unnamed statement. */
function writeSavepoint(protocol: Protocol): void {
  protocol.close({ type: 'P', name: releasePortal });
  protocol.parse({ text: `release ${savepoint}` });
  protocol.bind({ portal: releasePortal });
  protocol.parse({ text: savepoint });
  protocol.bind({});
  protocol.execute();
}

/**
 * Runs statements on one connection. It finds the types with which the server takes each, without harm to the
 * transaction, and keeps it prepared.
 */
export class Runner {
  /** The BEGIN of a transaction in which nothing has run yet, and which can therefore be begun again. */
  unusedBegin: string | undefined;
  readonly statements: PreparedStatements;
  readonly #wire: Wire;
  readonly #layouts: Layouts;
  readonly #keepsStatements: boolean;

  constructor(wire: Wire, layouts: Layouts, keptStatements: number) {
    this.#wire = wire;
    this.#layouts = layouts;
    this.#keepsStatements = keptStatements > 0;
    this.statements = new PreparedStatements(keptStatements);
  }

  /** Sends a statement that is prepared already, with no promise. False if it is not. */
  runPrepared(step: Step, succeed: (result: Result) => void, recover: (result: Promise<Result>) => void): boolean {
    const typing = this.#typingOf(step);
    const prepared = typing && this.statements.find(typing);
    if (!prepared || (step.isTentative && this.#wire.status === 'T')) return false;
    const { name, layout } = prepared;
    const wasIdle = this.#wire.status === 'I';
    const flight = (protocol: Protocol): void => {
      protocol.bind({ statement: name, values: step.parameters });
      protocol.execute();
      protocol.sync();
    };
    this.#wire.send(flight, step.cancellation, (reply) => {
      if (reply.error) {
        const attempt = { reply, name, stage: reply.binds > 0 ? 'run' : 'bind', isGuarded: false } as const;
        recover(this.#concludeKnown(step, typing, prepared, attempt, wasIdle));
        return;
      }
      this.unusedBegin = undefined;
      succeed({ reply, layout, tag: reply.tags[0] ?? '' });
    });
    return true;
  }

  async run(step: Step): Promise<Result> {
    const wasIdle = this.#wire.status === 'I' && !this.#wire.failure;
    const typing = step.onlyDescribes ? undefined : this.#typingOf(step);
    if (!typing) return this.#discover(step, wasIdle);
    const prepared = this.statements.find(typing);
    const attempt = await this.#attempt(step, typing, prepared, !prepared && this.#keepsStatements);
    return this.#concludeKnown(step, typing, prepared, attempt, wasIdle);
  }

  /** Turns a failed reply into its error. After a deadlock the whole transaction is over, as it is on MySQL. */
  async failure(reply: Reply, values: readonly SqlValue[], mayCommit: boolean): Promise<TybatisError> {
    this.unusedBegin = undefined;
    const error = this.#wire.errorOf(reply, values, mayCommit);
    if (error.code === 'DEADLOCK' && this.#wire.status === 'E') await this.#wire.insist('rollback');
    return error;
  }

  #typingOf({ plan, kinds, suffix }: Step): Typing | undefined {
    const typing = plan.typings.get(kinds + suffix);
    return typing?.version === schemaVersion.current ? typing : undefined;
  }

  async #discover(step: Step, wasIdle: boolean): Promise<Result> {
    const { plan, kinds, suffix } = step;
    const candidates = typings(plan, kinds, suffix);
    const mayHaveOthers = kinds !== '' || plan.procedureText !== undefined;
    for (let typing = candidates.next().value as Typing; ;) {
      const attempt = await this.#attempt(step, typing, undefined, mayHaveOthers);
      const { reply, stage, isGuarded } = attempt;
      if (!reply.error || stage !== 'parse') {
        if (plan.typings.size >= mostTypings) plan.typings.clear();
        if (!step.onlyDescribes) plan.typings.set(kinds + suffix, typing);
        return this.#conclude(step, typing, undefined, attempt, wasIdle);
      }
      const next = candidates.next(reply.error);
      if (next.done || this.#wire.failure) {
        if (next.done) reply.error = next.value;
        return this.#conclude(step, typing, undefined, attempt, wasIdle);
      }
      if (isGuarded) await this.#backOut();
      typing = next.value;
    }
  }

  /** What was known of the statement may be out of date. It is tried afresh where that costs the transaction nothing. */
  async #concludeKnown(
    step: Step,
    typing: Typing,
    prepared: Prepared | undefined,
    attempt: Attempt,
    wasIdle: boolean,
  ): Promise<Result> {
    const { reply, stage, isGuarded } = attempt;
    const code = reply.error?.code ?? '';
    const wasRemembered = prepared ? stage === 'bind' : stage === 'parse';
    const isOutdated = wasRemembered && outdatedStates.test(code);
    // A value can be too wide for the type that its column had.
    if (!isOutdated && !(wasRemembered && code.startsWith('22')))
      return this.#conclude(step, typing, prepared, attempt, wasIdle);
    this.statements.drop(typing);
    if (isOutdated) schemaVersion.moveOn();
    if (isGuarded) await this.#backOut();
    else if (this.unusedBegin !== undefined) await this.#wire.insist(`rollback; ${this.unusedBegin}`);
    else if (!wasIdle) return this.#conclude(step, typing, prepared, attempt, wasIdle);
    return prepared ? this.run(step) : this.#discover(step, wasIdle);
  }

  async #conclude(
    step: Step,
    typing: Typing,
    prepared: Prepared | undefined,
    attempt: Attempt,
    wasIdle: boolean,
  ): Promise<Result> {
    const { reply, name, stage, isGuarded } = attempt;
    if (reply.error) {
      if (!prepared && stage !== 'parse') this.statements.close(name);
      const error = await this.failure(reply, step.values, wasIdle && step.plan.kind !== 'read');
      if (isGuarded && step.isTentative && this.#wire.status === 'E') await this.#backOut();
      throw error;
    }
    this.unusedBegin = undefined;
    const layout = prepared ? prepared.layout : reply.fields && (await this.#layouts.of(reply.fields, this.#wire));
    if (!prepared) this.statements.keep(typing, name, layout);
    const ownTagAt = !isGuarded ? 0 : step.isTentative ? 1 : 2;
    return { reply, layout, tag: reply.tags[ownTagAt] ?? '' };
  }

  #backOut(): Promise<unknown> {
    return this.#wire.insist(`rollback to ${savepoint}; release ${savepoint}`);
  }

  /** Left to infer a type, the server would take the text of an array for a string, and match nothing. */
  async #refuseMisplacedLists(step: Step, typing: Typing, guardsParse: boolean): Promise<Attempt | undefined> {
    const { kinds } = step;
    const lists = [...kinds.matchAll(/[A-Z]/g)].map(({ index }) => index).filter((at) => typing.types[at] === 0);
    if (lists.length === 0 || kinds.length > mostDescribedParameters) return undefined;
    const attempt = await this.#attempt({ ...step, onlyDescribes: true }, typing, undefined, guardsParse);
    if (attempt.reply.error) return attempt;
    const types = await this.#layouts.typesOf(
      lists.map((at) => attempt.reply.parameterTypes[at] ?? 0),
      this.#wire,
    );
    const misplaced = lists.find((_, at) => types[at]?.kind !== 'array');
    if (misplaced === undefined) return undefined;
    const advice = 'use = any(#{list}), <foreach>, a cast such as ::int[], or typeHandler=json';
    throw new TybatisError(
      'INVALID_PARAMETER',
      `parameter ${misplaced + 1} is a list where the SQL takes no array; ${advice}`,
    );
  }

  /** One flight. In a transaction, a savepoint surrounds the parsing if `guardsParse`, and all of a tentative step. */
  async #attempt(step: Step, typing: Typing, prepared: Prepared | undefined, guardsParse: boolean): Promise<Attempt> {
    const { plan, portal, isTentative, onlyDescribes } = step;
    const isKnown = onlyDescribes === true || typing === this.#typingOf(step);
    const refused = isKnown ? undefined : await this.#refuseMisplacedLists(step, typing, guardsParse);
    if (refused) return refused;
    const isKept =
      !onlyDescribes && (plan.kind !== 'other' || plan.procedureText !== undefined) && plan.verb !== 'explain';
    const name = prepared?.name ?? (isKept ? this.statements.newName(typing) : '');
    const isGuarded =
      this.#wire.status === 'T' &&
      (isTentative === true || (guardsParse && (step.kinds !== '' || plan.procedureText !== undefined)));
    const reply = await this.#wire.exchange((protocol) => {
      this.statements.writeCloses(protocol);
      if (isGuarded) writeSavepoint(protocol);
      if (!prepared) protocol.parse({ name, text: typing.text, types: typing.types });
      if (isGuarded && !isTentative) protocol.execute({ portal: releasePortal });
      if (onlyDescribes) protocol.describe({ type: 'S' });
      else {
        protocol.bind({ portal: portal?.portal, statement: name, values: step.parameters });
        if (!prepared) protocol.describe({ type: 'P', name: portal?.portal });
        protocol.execute(portal);
      }
      if (isGuarded && isTentative) protocol.execute({ portal: releasePortal });
      protocol.sync();
    }, step.cancellation);
    const before = isGuarded ? 2 : 0;
    const stage = reply.binds > before ? 'run' : prepared || reply.parses > before ? 'bind' : 'parse';
    // The savepoint is gone once it is released, and was never there if the flight was not sent.
    const hasSavepoint = reply.tags[0] === 'SAVEPOINT' && (!reply.error || !reply.tags.includes('RELEASE'));
    return { reply, name, stage, isGuarded: isGuarded && hasSavepoint };
  }
}
