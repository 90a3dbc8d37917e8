import { BlockList, isIP } from 'node:net';

/** Some gateways forward `203.0.113.8:50000` or `[2001:db8::1]:50000`. The port changes with each connection. */
export function withoutPort(address: string): string {
  // An IPv6 address outside brackets can only be seen to have a port when it is no address as it stands.
  return isIP(address) === 0 ? address.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1') : address;
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4';
}

/** Tells whether a hop, which may have a port, is in one of `ranges`: addresses or CIDR ranges. */
export function proxyTrust(ranges: readonly string[]): (hop: string | undefined) => boolean {
  const trusted = new BlockList();
  for (const range of ranges) {
    const [address = '', bits] = range.split('/');
    if (bits === undefined) trusted.addAddress(address, familyOf(address));
    else trusted.addSubnet(address, Number(bits), familyOf(address));
  }
  return (hop = '') => {
    const address = withoutPort(hop);
    return trusted.check(address, familyOf(address));
  };
}
