export { beginTestTransaction, rollBackEachTest, type TestHooks, type TestTransaction } from './test-transaction.js';
