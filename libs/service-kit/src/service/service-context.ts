import { resolve } from 'node:path';
import type { Logger } from 'pino';
import { createSessionFactory, type AnySessionFactory, type SessionFactory } from 'tybatis';
import { redisCache } from 'tybatis/redis';
import { RemoteKeys } from '../auth/remote-keys.js';
import type { KeySource } from '../auth/token-format.js';
import { isSqliteUrl, type DatabaseConfig } from '../config/database-config.js';
import type { ServiceConfig } from '../config/service-config.js';
import { openDataSource } from '../data/data-sources.js';
import { databaseIdOf, mapperSettings } from '../data/mapper-settings.js';
import type { Mapping } from '../data/mapping.js';
import { WorkQueue } from '../data/work-queue.js';
import { withRequestIds } from '../http/logging.js';
import { Peer } from '../peers/peer.js';

/** Hands a service its databases and peers, and closes them when it stops. */
export class ServiceContext {
  readonly config: ServiceConfig;
  readonly log: Logger;
  readonly databases: AnySessionFactory[] = [];
  readonly peers = new Map<string, Peer>();
  readonly #folder: string;
  readonly #databaseConfigs: readonly DatabaseConfig[];
  readonly #closers: (() => unknown)[] = [];

  constructor(config: ServiceConfig, databaseConfigs: readonly DatabaseConfig[], folder: string, log: Logger) {
    this.config = config;
    this.log = log;
    this.#databaseConfigs = databaseConfigs;
    this.#folder = folder;
  }

  async openDatabase<Statements>(mapping: Mapping): Promise<SessionFactory<Statements>> {
    const { name, mappers } = mapping;
    const database = this.#databaseConfigs.find((candidate) => candidate.name === name);
    if (!database) throw new Error(`The service does not declare the datasource ${name}`);
    const { redisUrl, migrateOnStart, slowStatementMs, statementTimeoutSeconds } = this.config;
    if (redisUrl === undefined && !isSqliteUrl(database.url)) {
      this.log.warn({ dataSource: name }, 'REDIS_URL is not set, so only one instance of this service may run');
    }
    const logger = withRequestIds(this.log);
    const dataSource = await openDataSource(database, { folder: this.#folder, migrates: migrateOnStart, logger });
    const db = await createSessionFactory<Statements>({
      ...mapping,
      mappers: mappers.map((source) => (typeof source === 'string' ? resolve(this.#folder, source) : source)),
      dataSource,
      databaseId: databaseIdOf(database.url),
      cache: redisUrl === undefined ? undefined : redisCache(redisUrl),
      logger,
      settings: { ...mapperSettings, slowStatementMs, defaultStatementTimeout: statementTimeoutSeconds },
    });
    this.databases.push(db);
    this.onClose(() => db.close());
    return db;
  }

  /**
   * The queue for all the lists and includes of one datasource. It lets them have half of its connections and half of
   * the requests in flight, so that slow ones leave room for sign-ins, writes and health probes.
   */
  listQueue({ name }: Mapping): WorkQueue {
    const poolSize = this.#databaseConfigs.find((database) => database.name === name)?.poolSize ?? 1;
    return new WorkQueue({
      concurrency: Math.max(1, Math.floor(poolSize / 2)),
      maxWaiting: Math.floor(this.config.maxRequestsInFlight / 2),
      maxWaitMs: this.config.statementTimeoutSeconds * 1000,
      refusal: 'Too many lists are being read',
    });
  }

  /** Another service. The pages sign their readers in through the one named `users`. */
  peer(name: string, url: string): Peer {
    const peer = new Peer(name, url, this.config.peerTimeoutMs);
    this.peers.set(name, peer);
    return peer;
  }

  /** The token keys that `users` publishes, kept up to date until the service stops. */
  keysOf(users: Peer): KeySource {
    const keys = new RemoteKeys(users);
    this.onClose(() => {
      keys.close();
    });
    return keys;
  }

  onClose(close: () => unknown): void {
    this.#closers.push(close);
  }

  /** Tells the log, and the launcher if that started this process, of a step in the start. */
  announce(level: 'info' | 'warn', fields: { event: string; url?: string }, message: string): void {
    this.log[level](fields, message);
    if (process.connected) process.send?.(fields);
  }

  async close(): Promise<void> {
    await Promise.all(this.#closers.splice(0).map((close) => close()));
  }
}
