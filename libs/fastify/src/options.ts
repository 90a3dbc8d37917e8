import { refuseUnknownOptions } from '@tybatis/mapper/tooling';
import type { FastifyRequest } from 'fastify';
import type { Registry } from 'prom-client';
import { TybatisError, type AnySessionFactory } from 'tybatis';

/** The options of the Fastify plugin. */
export interface TybatisPluginOptions {
  /** The factories to observe. Their names must differ. */
  readonly factories: readonly AnySessionFactory[];
  /**
   * Guards `/metrics` and `/monitor/data`. Only `true` lets a request in, and what it throws goes to the app's error
   * handler. Without it, both refuse everyone.
   */
  readonly authorize?: (request: FastifyRequest) => boolean | Promise<boolean>;
  /** Where the metrics go. Default: a registry of the plugin's own, with the process's metrics. */
  readonly registry?: Registry;
  /** Whether to keep statistics and serve `/monitor`. Default true. */
  readonly monitor?: boolean;
  /** Whether to keep metrics and serve `/metrics`. Default true. */
  readonly metrics?: boolean;
  /** The monitor lists statements that take at least this long. Default 200. */
  readonly slowMs?: number;
  /**
   * Where the app signs users in, such as `/sessions`. The monitor page then asks for a username and password, and
   * renews its token by itself. Without it, the page asks for a token. docs/monitoring.md has the three routes.
   */
  readonly sessionsPath?: string;
  /** Whether closing the app closes the factories. Default true. */
  readonly closeFactories?: boolean;
  /** Goes before the paths of the plugin's routes. */
  readonly prefix?: string;
}

const switches = ['monitor', 'metrics', 'closeFactories'] as const;
const optionNames = ['factories', 'authorize', 'registry', 'slowMs', 'sessionsPath', 'prefix', ...switches];

export function checkOptions(options: TybatisPluginOptions): void {
  refuseUnknownOptions(options, optionNames, 'tybatisPlugin', 'INVALID_CONFIG');
  const { factories, authorize, slowMs, sessionsPath } = options as Record<keyof TybatisPluginOptions, unknown>;
  if (!Array.isArray(factories) || !factories.every(isFactory)) {
    refuse('factories must be a list of session factories; createSessionFactory gives a promise, so await it');
  }
  const names = factories.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) refuse(`two factories are named "${repeated}", so their figures would mix`);
  if (authorize !== undefined && typeof authorize !== 'function') refuse('authorize must be a function');
  if (slowMs !== undefined && !(typeof slowMs === 'number' && slowMs >= 0))
    refuse('slowMs must be a number, 0 or more');
  if (sessionsPath !== undefined && !(typeof sessionsPath === 'string' && /^(\/[\w.~-]+)+$/.test(sessionsPath)))
    refuse('sessionsPath must be a path on this server, such as /sessions');
  for (const name of switches) {
    if (typeof (options[name] ?? true) !== 'boolean') refuse(`${name} must be true or false`);
  }
}

function isFactory(value: unknown): value is AnySessionFactory {
  return typeof value === 'object' && value !== null && 'observe' in value;
}

function refuse(problem: string): never {
  throw new TybatisError('INVALID_CONFIG', `tybatisPlugin: ${problem}`);
}
