import type { Privilege } from '@tybatis/contracts';

export interface PrivilegeRule {
  readonly anyOf: readonly Privilege[];
  /** A path parameter. The caller needs no privilege when it is their own id. */
  readonly orSelf?: string;
}

/**
 * Who may call a route. Under `signed-in`, the handler decides what depends on who owns the data. `service` is for
 * the calls that the users service makes on its own authority.
 */
export type Access = 'open' | 'signed-in' | 'service' | PrivilegeRule;

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
}

export function needs(...anyOf: Privilege[]): PrivilegeRule {
  return { anyOf };
}

export function needsUnlessSelf(privilege: Privilege, parameter: string): PrivilegeRule {
  return { anyOf: [privilege], orSelf: parameter };
}

const descriptions = {
  open: 'Needs no token.',
  'signed-in': 'For any signed-in user.',
  service: 'For the users service only.',
};

export function describeAccess(access: Access): string {
  if (typeof access === 'string') return descriptions[access];
  return `Needs ${access.anyOf.join(' or ')}${access.orSelf ? ', except for your own id' : ''}.`;
}
