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

/** The second form is the one that `experimentalDecorators` calls. */
interface TransactionalDecorator<Owner> {
  <This extends Owner, Args extends unknown[], Result>(
    method: AsyncMethod<This, Args, Result>,
    context: ClassMethodDecoratorContext<This>,
  ): AsyncMethod<This, Args, Result>;
  <Method extends (...args: never[]) => Promise<unknown>>(
    target: Owner,
    name: string | symbol,
    descriptor: TypedPropertyDescriptor<Method>,
  ): TypedPropertyDescriptor<Method>;
}

type AnyMethod = AsyncMethod<unknown, unknown[], unknown>;

/** What the package reflect-metadata adds to `Reflect`. */
interface Metadata {
  getOwnMetadataKeys(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** NestJS keeps a method's route and guards on the function, so its replacement must have them too. */
function copyMetadata(from: object, to: object): void {
  if (!('getOwnMetadataKeys' in Reflect)) return;
  const metadata = Reflect as unknown as Metadata;
  for (const key of metadata.getOwnMetadataKeys(from))
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, from), to);
}

function inTransaction(method: AnyMethod, { factory, ...options }: TransactionalOptions<unknown>): AnyMethod {
  const wrapper: AnyMethod = async function (...args) {
    const chosen = typeof factory === 'function' ? factory(this) : factory;
    const { transactions } = typeof chosen === 'object' ? chosen : getSessionFactory(chosen);
    return await transactions.run(() => method.apply(this, args), options);
  };
  copyMetadata(method, wrapper);
  return Object.defineProperties(wrapper, { name: { value: method.name }, length: { value: method.length } });
}

function decorate(options: TransactionalOptions<unknown>, [target, context, descriptor]: unknown[]): unknown {
  if (typeof context === 'object' && (context as DecoratorContext).kind === 'method')
    return inTransaction(target as AnyMethod, options);
  const method: unknown = (descriptor as PropertyDescriptor | undefined)?.value;
  if (typeof method !== 'function') throw new TybatisError('INVALID_ARGUMENT', '@Transactional goes on a method');
  return { ...(descriptor as PropertyDescriptor), value: inTransaction(method as AnyMethod, options) };
}

/**
 * Runs an async method as `transactions.run` would. It works with `experimentalDecorators` and without.
 *
 * @example
 * class Checkout {
 *   \@Transactional({ retries: 2 })
 *   async place(order: Order): Promise<void> {}
 * }
 */
export function Transactional<Owner = unknown>(options?: TransactionalOptions<Owner>): TransactionalDecorator<Owner>;
export function Transactional<This, Args extends unknown[], Result>(
  method: AsyncMethod<This, Args, Result>,
  context: ClassMethodDecoratorContext<This>,
): AsyncMethod<This, Args, Result>;
export function Transactional<Method extends (...args: never[]) => Promise<unknown>>(
  target: object,
  name: string | symbol,
  descriptor: TypedPropertyDescriptor<Method>,
): TypedPropertyDescriptor<Method>;
export function Transactional(...args: unknown[]): unknown {
  if (args.length > 1 || typeof args[0] === 'function') return decorate({}, args);
  const { factory, ...options } = (args[0] ?? {}) as TransactionalOptions<unknown>;
  checkTransactionOptions(options);
  return (...decorated: unknown[]) => decorate({ factory, ...options }, decorated);
}
