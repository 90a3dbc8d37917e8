import type { KeyObject } from 'node:crypto';
import { peerUrl, textOfLength, wholeNumber, type Variables } from '@tybatis/service-kit';
import { passwordLength } from './passwords/password-hasher.js';
import { parseSigningKeys } from './sessions/signing-keys.js';

export interface UsersConfig {
  readonly ordersUrl: string;
  readonly rolesUrl: string;
  /** The keys themselves, or the data folder in which to keep one. */
  readonly signingKeys: [KeyObject, ...KeyObject[]] | string;
  readonly adminPassword: string | undefined;
  readonly passwordCost: number;
  readonly signInFailureLimit: number;
}

export function readUsersConfig(variables: Variables): UsersConfig {
  const isSecret = true;
  const signingKeys =
    variables.optional('SIGNING_KEY', parseSigningKeys, { isSecret }) ?? variables.optional('DATA_DIR', String);
  if (signingKeys === undefined)
    variables.refuse('SIGNING_KEY', 'is not set, nor is DATA_DIR, where one could be kept');
  const password = textOfLength(passwordLength.minLength, passwordLength.maxLength);
  return {
    ordersUrl: variables.required('ORDERS_URL', peerUrl),
    rolesUrl: variables.required('ROLES_URL', peerUrl),
    signingKeys: signingKeys ?? '',
    adminPassword: variables.optional('ADMIN_PASSWORD', password, { isSecret }),
    passwordCost: variables.optional('PASSWORD_COST', wholeNumber(10, 20)) ?? 15,
    signInFailureLimit: variables.optional('SIGN_IN_FAILURE_LIMIT', wholeNumber(1, 1_000_000)) ?? 10,
  };
}
