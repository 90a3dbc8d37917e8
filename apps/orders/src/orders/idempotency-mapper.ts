import { defineMapper, insert, selectOne } from 'tybatis';

export const idempotencyMapper = defineMapper('idempotency', {
  find: selectOne(
    'select order_id, request_hash from idempotency_keys where caller_id = #{callerId} and idempotency_key = #{key}',
  ),

  /** Of requests that race with one key, the primary key lets one through. */
  insert: insert(`
    insert into idempotency_keys (caller_id, idempotency_key, request_hash, order_id)
    values (#{callerId}, #{key}, #{requestHash}, #{orderId})`),
});
