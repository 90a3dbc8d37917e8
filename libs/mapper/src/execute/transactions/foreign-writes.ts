import type { Statement } from '../../model/statement.js';
import { ContextSlot } from './context.js';
import type { Resources } from './resources.js';
import { Surroundings } from './surroundings.js';
import type { Transaction } from './transaction.js';

/** For each datasource, the others inside whose transactions it is known to write. */
const warned = new WeakMap<Resources, WeakSet<Resources>>();

/**
 * Warns, once for each pair of datasources, of a write that will be committed while a transaction of another datasource
 * is still open around it. `own` is the write's transaction. If that began first it ends last, and an error in the other
 * reaches it too.
 */
export function warnOfForeignWrite(resources: Resources, statement: Statement, own?: Transaction): void {
  for (const around of ContextSlot.allValues()) {
    if (!(around instanceof Surroundings)) continue;
    const [other, transaction] = [around.resources, around.unit?.channel.transaction];
    if (other === resources || !transaction?.isOpen || (own && own.serial < transaction.serial)) continue;
    const others = warned.get(resources) ?? new WeakSet();
    if (others.has(other)) continue;
    warned.set(resources, others.add(other));
    const [dataSource, outer] = [resources.activity.name, other.activity.name];
    resources.env.logger.warn(
      { dataSource, statement: statement.id },
      `${statement.id} writes to the datasource "${dataSource}" inside a transaction of another, "${outer}", which cannot ` +
        'undo it. If that is meant, write from afterCommit or with propagation NOT_SUPPORTED',
    );
  }
}
