// The list is JSON so that the build, CI and scripts can read and extend it without compiling anything.
import list from './services.json' with { type: 'json' };

/** A service's name, which is also its folder in `apps`. */
export type ServiceName = keyof typeof list;

interface ServiceEntry {
  /** Where it listens, unless its port variable says otherwise. */
  readonly port: number;
  readonly dataSources: readonly string[];
}

/** Every service of the workspace, by name. */
export const services: Readonly<Record<ServiceName, ServiceEntry>> = list;

/** The names in `services`, in its order. */
export const serviceNames = Object.keys(services) as readonly ServiceName[];

/** The datasources of all the services. */
export const dataSourceNames: readonly string[] = serviceNames.flatMap((name) => services[name].dataSources);

/** The variable that tells a service where to listen, such as `USERS_PORT`. */
export function portVariable(service: ServiceName): string {
  return `${service.toUpperCase()}_PORT`;
}

/** The variable that tells others where a service is, such as `USERS_URL`. */
export function urlVariable(service: ServiceName): string {
  return `${service.toUpperCase()}_URL`;
}
