import { TybatisError } from '../base/tybatis-error.js';
import type { TransactionOptions } from '../execute/transactions/transaction-api.js';
import { checkTransactionOptions } from '../execute/transactions/transaction-options.js';
import { getSessionFactory } from './registry.js';
import type { AnySessionFactory } from './session-factory-api.js';

export interface TransactionalOptions<This> extends Omit<TransactionOptions, 'signal'> {
  /** A factory, its name, or a function that finds it on the instance. Default: the primary or only factory. */
  readonly factory?: string | AnySessionFactory | ((instance: This) => AnySessionFactory);
}

type AsyncMethod<This, Args extends unknown[], Result> = (this: This, ...args: Args) => Promise<Result>;

type TransactionalDecorator<Owner> = <This extends Owner, Args extends unknown[], Result>(
  method: AsyncMethod<This, Args, Result>,
  context: ClassMethodDecoratorContext<This>,
) => AsyncMethod<This, Args, Result>;

function decorator<Owner>({ factory, ...options }: TransactionalOptions<Owner>): TransactionalDecorator<Owner> {
  checkTransactionOptions(options);
  return (method, context) => {
    if ((context as Partial<DecoratorContext>).kind !== 'method') {
      throw new TybatisError(
        'INVALID_ARGUMENT',
        '@Transactional is a standard decorator for methods; turn experimentalDecorators off',
      );
    }
    return async function (...args) {
      const chosen = typeof factory === 'function' ? factory(this) : factory;
      const { transactions } = typeof chosen === 'object' ? chosen : getSessionFactory(chosen);
      return await transactions.run(() => method.apply(this, args), options);
    };
  };
}

/** Runs an async method as `transactions.run` would. */
export function Transactional<Owner = unknown>(options?: TransactionalOptions<Owner>): TransactionalDecorator<Owner>;
export function Transactional<This, Args extends unknown[], Result>(
  method: AsyncMethod<This, Args, Result>,
  context: ClassMethodDecoratorContext<This>,
): AsyncMethod<This, Args, Result>;
export function Transactional(
  first: TransactionalOptions<unknown> | AsyncMethod<unknown, unknown[], unknown> = {},
  context?: ClassMethodDecoratorContext,
): unknown {
  return context
    ? decorator({})(first as AsyncMethod<unknown, unknown[], unknown>, context)
    : decorator(first as TransactionalOptions<unknown>);
}
