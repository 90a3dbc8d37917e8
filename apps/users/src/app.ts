import { services } from '@tybatis/contracts/services';
import { serviceFolder, TokenSigner, type ServiceDefinition } from '@tybatis/service-kit';
import { ActivityLog } from './activity/activity-log.js';
import { activityRoutes } from './activity/activity-routes.js';
import { readUsersConfig, type UsersConfig } from './config.js';
import type { Statements } from './generated/statements.js';
import { groupRoutes } from './groups/group-routes.js';
import { GroupService } from './groups/group-service.js';
import { usersMapping } from './mappings.js';
import { PasswordHasher } from './passwords/password-hasher.js';
import { rekeyUsersAndGroups } from './rekeying.js';
import { RolesClient } from './roles-client.js';
import { FailureCounts } from './sessions/failure-counts.js';
import { sessionRoutes } from './sessions/session-routes.js';
import { SessionService } from './sessions/session-service.js';
import { SignInCheck } from './sessions/sign-in-check.js';
import { keptSigningKey } from './sessions/signing-keys.js';
import { TokenAge } from './sessions/token-age.js';
import { createFirstAdmin } from './users/first-admin.js';
import { UserDeleter } from './users/user-deleter.js';
import { userIncludes } from './users/user-includes.js';
import { userPeerRoutes } from './users/user-peer-routes.js';
import { UserReader } from './users/user-reader.js';
import { userReadRoutes } from './users/user-read-routes.js';
import { userWriteRoutes } from './users/user-write-routes.js';
import { UserWriter } from './users/user-writer.js';

export const usersService: ServiceDefinition<UsersConfig> = {
  name: 'users',
  description: 'Users, their groups, and sign-in.',
  folder: serviceFolder(import.meta.url),
  dataSources: services.users.dataSources,
  readConfig: readUsersConfig,

  async assemble(context, config) {
    const { signingKeys } = config;
    const signer = await (typeof signingKeys === 'string'
      ? TokenSigner.create(await keptSigningKey(signingKeys))
      : TokenSigner.create(...signingKeys));
    const db = await context.openDatabase<Statements>(usersMapping);
    await rekeyUsersAndGroups(db, context.log);
    const hasher = new PasswordHasher(config.passwordCost);
    const lists = context.listQueue(usersMapping);
    const activity = new ActivityLog(db, lists);
    if (await createFirstAdmin(db, hasher, activity, config.adminPassword)) {
      context.announce('warn', { event: 'admin-created' }, 'created the user admin with ADMIN_PASSWORD');
    }

    const failures = new FailureCounts(context.config.redisUrl, context.log);
    context.onClose(() => {
      failures.close();
    });
    const rolesPeer = context.peer('roles', config.rolesUrl);
    const roles = new RolesClient(rolesPeer, signer);
    const signInCheck = new SignInCheck(db, hasher, failures, config.signInFailureLimit);
    const sessions = new SessionService(db, signInCheck, roles, signer, activity);
    const reader = new UserReader(db, lists);
    const tokenAge = new TokenAge(db);
    const writer = new UserWriter(db, reader, hasher, roles, activity, tokenAge);
    const deleter = new UserDeleter(db, reader, roles, activity, context.log);
    context.onClose(() => {
      deleter.close();
    });
    void deleter.finishPending();
    const includes = userIncludes(context.peer('orders', config.ordersUrl), rolesPeer, context.log);

    return {
      keys: signer,
      addRoutes(app) {
        sessionRoutes(app, sessions, signer.keySet);
        userReadRoutes(app, reader, includes);
        userWriteRoutes(app, writer, deleter);
        userPeerRoutes(app, reader, tokenAge);
        activityRoutes(app, activity, reader);
        groupRoutes(app, new GroupService(db, lists), context.log);
      },
    };
  },
};
