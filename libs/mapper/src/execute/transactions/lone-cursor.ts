import { Cancellation } from '../../driver/cancellation.js';
import type { Connection, RowStream, SqlRequest } from '../../driver/driver.js';

/**
 * A cursor with a connection of its own. Its timeout or signal gives that back at once, since a loop that is stuck, as
 * on a client that has gone, may never ask for another row.
 */
export async function loneCursor(connection: Connection, request: SqlRequest): Promise<RowStream> {
  const cancellation = Cancellation.of(request);
  const release = (): void => {
    cancellation?.dispose();
    connection.release();
  };
  const refuseIfCancelled = (): void => {
    if (cancellation?.reason) throw cancellation.reason;
  };
  try {
    const stream = await connection.stream(request);
    refuseIfCancelled();
    if (cancellation) cancellation.onCancel = release;
    return {
      columns: stream.columns,
      read: () => stream.read().finally(refuseIfCancelled),
      close: () => stream.close().finally(release),
    };
  } catch (error) {
    release();
    throw error;
  }
}
