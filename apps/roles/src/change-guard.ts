import { privileges } from '@tybatis/contracts';
import { inTransaction, Problem, requirePrivileges } from '@tybatis/service-kit';
import type { RolesDatabase } from './database.js';
import { grantMapper } from './grants/grant-mapper.js';
import { adoptNewPrivileges } from './privileges/new-privileges.js';

export interface Actor {
  readonly userId: number;
  /** What their token says, where there is one. */
  readonly privileges?: ReadonlySet<string>;
}

/** A change calls this with every privilege that it gives, takes or otherwise touches. */
export type Demand = (touched: readonly string[], action?: string) => void;

/**
 * Every change of a role or a grant runs through here, one at a time across all instances. It keeps two rules: nobody
 * touches a privilege they lack, and some user always holds every privilege.
 */
export class ChangeGuard {
  readonly #db: RolesDatabase;

  constructor(db: RolesDatabase) {
    this.#db = db;
  }

  /** Takes a turn that changes nothing but to give the administrators any new privilege. */
  admitNewPrivileges(): Promise<void> {
    return inTransaction(this.#db, () => this.#takeTurn());
  }

  run<Result>(actor: Actor, needed: string, change: (demand: Demand) => Promise<Result>): Promise<Result> {
    const grants = this.#db.getMapper(grantMapper);
    return inTransaction(this.#db, async () => {
      await this.#takeTurn();
      // A token is up to five minutes old. Someone who just lost a role must not use it to take the role back.
      const [holder] = await grants.privilegesOf({ userIds: [actor.userId] });
      const held = new Set(holder?.privileges);
      const demands = [{ touched: [needed] as readonly string[], action: 'This change' }];
      const result = await change((touched, action = 'This change') => {
        requirePrivileges(actor.privileges ?? new Set(touched), touched, action);
        demands.push({ touched, action });
      });
      if ((await grants.holdersOfAll({ privileges, count: privileges.length, limit: 1 })).length === 0) {
        throw new Problem(409, 'This would leave no administrator: some user must hold every privilege');
      }
      for (const { touched, action } of demands) requirePrivileges(held, touched, action);
      return result;
    });
  }

  async #takeTurn(): Promise<void> {
    await this.#db.getMapper(grantMapper).takeTurn();
    // At every turn, since in a rollout an older instance may have taken away a privilege that it does not know.
    await adoptNewPrivileges(this.#db);
  }
}
