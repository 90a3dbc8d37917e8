import { freePort } from '@tybatis/local-servers';

export type Variables = Readonly<Record<string, string | undefined>>;

export interface Service {
  readonly name: string;
  readonly portVariable: string;
  readonly urlVariable: string;
  readonly port: string;
  readonly url: string;
}

export const HOST = '127.0.0.1';
export const DATASOURCES = ['users', 'orders', 'catalog', 'roles'];

const DEFAULT_PORTS = { users: '3001', orders: '3002', roles: '3003' };

/** As in the services, an empty variable counts as unset. */
export function valueOf(variables: Variables, name: string): string | undefined {
  return variables[name] === '' ? undefined : variables[name];
}

/** A secret can also be given as the path of a file. */
export function isGiven(variables: Variables, name: string): boolean {
  return (valueOf(variables, name) ?? valueOf(variables, `${name}_FILE`)) !== undefined;
}

/** Port 0 is settled here, because each service must know the others' addresses before they listen. */
export async function placeServices(variables: Variables): Promise<Service[]> {
  const services: Service[] = [];
  for (const [name, defaultPort] of Object.entries(DEFAULT_PORTS)) {
    const [portVariable, urlVariable] = [`${name.toUpperCase()}_PORT`, `${name.toUpperCase()}_URL`];
    const given = valueOf(variables, portVariable) ?? defaultPort;
    if (!/^\d+$/.test(given) || Number(given) > 65535)
      throw new Error(`${portVariable} must be a port, from 0 to 65535`);
    const port = Number(given) === 0 ? String(await freePort()) : given;
    const clash = services.find((other) => other.port === port);
    if (clash) throw new Error(`${portVariable} and ${clash.portVariable} are both ${port}`);
    services.push({ name, portVariable, urlVariable, port, url: `http://${HOST}:${port}` });
  }
  return services;
}
