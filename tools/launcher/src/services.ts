import { portVariable, serviceNames, services, urlVariable, type ServiceName } from '@tybatis/contracts/services';
import { freePort } from '@tybatis/local-servers';

export type Variables = Readonly<Record<string, string | undefined>>;

export interface Service {
  readonly name: ServiceName;
  readonly portVariable: string;
  readonly urlVariable: string;
  readonly port: string;
  readonly url: string;
}

export const HOST = '127.0.0.1';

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
  const placed: Service[] = [];
  for (const name of serviceNames) {
    const variable = portVariable(name);
    const given = valueOf(variables, variable) ?? String(services[name].port);
    if (!/^\d+$/.test(given) || Number(given) > 65535) throw new Error(`${variable} must be a port, from 0 to 65535`);
    const port = Number(given) === 0 ? String(await freePort()) : given;
    const clash = placed.find((other) => other.port === port);
    if (clash) throw new Error(`${variable} and ${clash.portVariable} are both ${port}`);
    placed.push({ name, portVariable: variable, urlVariable: urlVariable(name), port, url: `http://${HOST}:${port}` });
  }
  return placed;
}
