import { portVariable, services, type ServiceName } from '@tybatis/contracts/services';
import { addressRange, listOf, oneOf, serverUrl, textOfLength, webOrigin, wholeNumber } from './parsers.js';
import { readPublicAddresses, type PublicAddress } from './public-urls.js';
import type { Variables } from './variables.js';

/** What every service is told by its environment. docs/services.md explains each variable. */
export interface ServiceConfig {
  readonly host: string;
  readonly port: number;
  readonly logLevel: string;
  readonly redisUrl: string | undefined;
  readonly migrateOnStart: boolean;
  readonly slowStatementMs: number;
  readonly statementTimeoutSeconds: number;
  readonly peerTimeoutMs: number;
  readonly maxRequestsInFlight: number;
  readonly shutdownDelayMs: number;
  readonly trustedProxies: string[];
  readonly scrapeToken: string | undefined;
  readonly corsOrigins: string[];
  readonly publicAddresses: ReadonlyMap<ServiceName, PublicAddress>;
}

export function readLogLevel(variables: Variables): string {
  return variables.optional('LOG_LEVEL', oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent')) ?? 'info';
}

export function readServiceConfig(variables: Variables, service: ServiceName): ServiceConfig {
  return {
    host: variables.optional('HOST', String) ?? '127.0.0.1',
    port: variables.optional(portVariable(service), wholeNumber(0, 65_535)) ?? services[service].port,
    logLevel: readLogLevel(variables),
    redisUrl: variables.optional('REDIS_URL', serverUrl('redis', 'rediss'), { isSecret: true }),
    migrateOnStart: variables.optional('MIGRATE_ON_START', oneOf('true', 'false')) !== 'false',
    slowStatementMs: variables.optional('SLOW_STATEMENT_MS', wholeNumber(0, 3_600_000)) ?? 500,
    statementTimeoutSeconds: variables.optional('STATEMENT_TIMEOUT_SECONDS', wholeNumber(1, 3600)) ?? 10,
    peerTimeoutMs: variables.optional('PEER_TIMEOUT_MS', wholeNumber(1, 60_000)) ?? 3000,
    maxRequestsInFlight: variables.optional('MAX_REQUESTS_IN_FLIGHT', wholeNumber(1, 1_000_000)) ?? 1000,
    shutdownDelayMs: variables.optional('SHUTDOWN_DELAY_MS', wholeNumber(0, 300_000)) ?? 0,
    trustedProxies: variables.optional('TRUSTED_PROXIES', listOf(addressRange)) ?? [],
    scrapeToken: variables.optional('SCRAPE_TOKEN', textOfLength(16, 1024), { isSecret: true }),
    corsOrigins: variables.optional('CORS_ORIGINS', listOf(webOrigin)) ?? [],
    publicAddresses: readPublicAddresses(variables),
  };
}
