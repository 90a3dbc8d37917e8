import { refuseUnknownOptions, requireOneOf, requireSignal } from '../../base/options.js';
import { TybatisError } from '../../base/tybatis-error.js';
import type { TransactionOptions } from './transaction-api.js';

export const isolations = ['READ_UNCOMMITTED', 'READ_COMMITTED', 'REPEATABLE_READ', 'SERIALIZABLE'];
export const executorTypes = ['SIMPLE', 'REUSE', 'BATCH'];
const propagations = ['REQUIRED', 'REQUIRES_NEW', 'NESTED', 'SUPPORTS', 'NOT_SUPPORTED', 'MANDATORY', 'NEVER'];
const optionNames = ['propagation', 'isolation', 'readOnly', 'timeout', 'retries', 'signal', 'executorType'];

export function checkTransactionOptions(options: TransactionOptions): void {
  refuseUnknownOptions(options, optionNames, 'a transaction', 'INVALID_ARGUMENT');
  requireOneOf(options.propagation, propagations, 'propagation');
  requireOneOf(options.isolation, isolations, 'isolation');
  requireOneOf(options.executorType, executorTypes, 'executorType');
  requireSignal(options.signal);
  const { retries = 0 } = options;
  if (!Number.isInteger(retries) || retries < 0)
    throw new TybatisError('INVALID_ARGUMENT', 'retries must be a whole number, 0 or more');
}
