import { getProjects, readJson, type Tree } from '@nx/devkit';

export const SERVICE_LIST = 'libs/contracts/src/services.json';

type ServiceList = Record<string, { readonly port: number; readonly dataSources: readonly string[] }>;

export interface ServiceOptions {
  readonly name: string;
  readonly port?: number;
}

/** What the templates and the deployment entries are filled with. */
export interface NewService {
  readonly name: string;
  /** As it starts the names of variables. */
  readonly upperName: string;
  readonly port: number;
}

/** Names that Compose, Kustomize or MySQL already use. */
const reserved = ['base', 'mysql', 'redis', 'root', 'sys'];

/** Refuses, before anything is written, a name or a port that cannot work. */
export function newService(tree: Tree, { name, port: wanted }: ServiceOptions): NewService {
  if (!/^[a-z][a-z0-9]{1,23}$/.test(name)) {
    throw new Error(
      'A name is 2 to 24 lower-case letters or digits, starting with a letter, as it also names variables.',
    );
  }
  const services = Object.values(readJson<ServiceList>(tree, SERVICE_LIST));
  const taken = [...reserved, ...getProjects(tree).keys(), ...services.flatMap(({ dataSources }) => dataSources)];
  if (taken.includes(name) || tree.children(`apps/${name}`).length > 0) {
    throw new Error(`The name ${name} is taken by a project, a datasource or a server.`);
  }
  const ports = services.map(({ port }) => port);
  const port = wanted ?? Math.max(...ports) + 1;
  if (!Number.isInteger(port) || port < 1024 || port > 65_535 || ports.includes(port)) {
    throw new Error(`The port must be from 1024 to 65535, and none of ${ports.join(', ')}.`);
  }
  return { name, upperName: name.toUpperCase(), port };
}
