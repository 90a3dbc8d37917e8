import { defineMapper, insert, selectOne } from 'tybatis';

export interface KeyedRequest {
  readonly callerId: number;
  readonly key: string;
  readonly requestHash: Buffer;
}

export const idempotencyMapper = defineMapper('idempotency', {
  find: selectOne<{ callerId: number; key: string }, { orderId: number; requestHash: Buffer }>(
    'select order_id, request_hash from idempotency_keys where caller_id = #{callerId} and idempotency_key = #{key}',
  ),

  /** Of requests that race with one key, the primary key lets one through. */
  insert: insert<KeyedRequest & { orderId: number }>(`
    insert into idempotency_keys (caller_id, idempotency_key, request_hash, order_id)
    values (#{callerId}, #{key}, #{requestHash}, #{orderId})`),
});
