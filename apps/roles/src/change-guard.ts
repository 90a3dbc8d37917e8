import { privileges } from '@tybatis/contracts';
import { inTransaction, Problem, requirePrivileges } from '@tybatis/service-kit';
import type { AnySessionFactory } from 'tybatis';
import { grantMapper } from './grants/grant-mapper.js';

export interface Actor {
  readonly userId: number;
  /** What their token says, where there is one. */
  readonly privileges?: ReadonlySet<string>;
}

/** A change calls this with every privilege that it gives, takes or otherwise touches. */
export type Demand = (touched: readonly string[]) => void;

/**
 * Every change of a role or a grant runs through here, one at a time across all instances. It keeps two rules: nobody
 * touches a privilege they lack, and some user always holds every privilege.
 */
export class ChangeGuard {
  readonly #db: AnySessionFactory;

  constructor(db: AnySessionFactory) {
    this.#db = db;
  }

  run<Result>(actor: Actor, needed: string, change: (demand: Demand) => Promise<Result>): Promise<Result> {
    const grants = this.#db.getMapper(grantMapper);
    return inTransaction(this.#db, async () => {
      await grants.takeTurn();
      // A token is up to five minutes old. Someone who just lost a role must not use it to take the role back.
      const [holder] = await grants.privilegesOf({ userIds: [actor.userId] });
      const held = new Set(holder?.privileges);
      const demanded = [needed];
      const result = await change((touched) => {
        requirePrivileges(actor.privileges ?? new Set(touched), touched, 'This change');
        demanded.push(...touched);
      });
      if ((await grants.someHolderOfAll({ privileges, count: privileges.length })) === null) {
        throw new Problem(409, 'This would leave no administrator: some user must hold every privilege');
      }
      requirePrivileges(held, demanded, 'This change');
      return result;
    });
  }
}
