import { IdParams, listSchema, pageOf, paging, sortBy, strictObject } from '@tybatis/contracts';
import { needsUnlessSelf, type App } from '@tybatis/service-kit';
import type { UserReader } from '../users/user-reader.js';
import { Activity, type ActivityLog } from './activity-log.js';

export function activityRoutes(app: App, activity: ActivityLog, users: UserReader): void {
  app.get(
    '/users/:id/activity',
    {
      config: { access: needsUnlessSelf('users:read', 'id') },
      schema: {
        tags: ['users'],
        operationId: 'listUserActivity',
        summary: "List a user's sign-ins and changes, newest first",
        params: IdParams,
        querystring: strictObject({ ...paging, sort: sortBy('id') }),
        response: { 200: listSchema(Activity) },
      },
    },
    async ({ params, query }) => {
      await users.requireAll([params.id]);
      return activity.ofUser(params.id, query.sort, pageOf(query));
    },
  );
}
