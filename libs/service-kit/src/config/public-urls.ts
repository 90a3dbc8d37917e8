import { portVariable, serviceNames, services, urlVariable, type ServiceName } from '@tybatis/contracts/services';
import { listOf, peerUrl } from './parsers.js';
import type { Variables } from './variables.js';

/** Where a browser finds a service: at a URL, or else at this port of the host that it is already on. */
export type PublicAddress = string | number;

function namedUrl(text: string): [ServiceName, string] {
  const name = serviceNames.find((candidate) => text.startsWith(`${candidate}=`));
  if (name === undefined) throw new Error(`must list NAME=URL, where NAME is one of ${serviceNames.join(', ')}`);
  return [name, peerUrl(text.slice(name.length + 1))];
}

/** These variables are checked by the services that need them. For a link, a wrong one only gives no hint. */
function portOf(variables: Variables, name: ServiceName): number {
  const url = variables.optional(urlVariable(name), String) ?? '';
  const ports = [URL.canParse(url) && new URL(url).port, variables.optional(portVariable(name), String)];
  return ports.map(Number).find((port) => port > 0) ?? services[name].port;
}

/** A peer's own URL will not do for a link, since its host may be known only inside the cluster. */
export function readPublicAddresses(variables: Variables): ReadonlyMap<ServiceName, PublicAddress> {
  const given = new Map(variables.optional('PUBLIC_URLS', listOf(namedUrl)));
  return new Map(serviceNames.map((name) => [name, given.get(name) ?? portOf(variables, name)]));
}
