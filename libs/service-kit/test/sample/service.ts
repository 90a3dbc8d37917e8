import { Id, IdParams, strictObject, UserDirectory } from '@tybatis/contracts';
import { Type } from 'typebox';
import { found, Includes, KeySet, keySetPath, needs, peerUrl } from '../../src/index.js';

/** `GET /held` answers when a test calls its entry here. */
export const heldRequests = [];

/** The least that uses every part of the kit. */
export const sampleService = {
  name: 'orders',
  description: 'Notes.',
  folder: import.meta.dirname,
  dataSources: ['notes'],
  readConfig: (variables) => ({ usersUrl: variables.required('USERS_URL', peerUrl) }),

  async assemble(context, { usersUrl }) {
    const db = await context.openDatabase({ name: 'notes', mappers: ['notes.xml'] });
    const users = context.peer('users', usersUrl);
    const includes = new Includes(
      {
        async author(_notes, caller) {
          const authors = await new UserDirectory(users).byIds([caller.userId], caller);
          return () => ({ author: authors.get(caller.userId).username });
        },
      },
      context.log,
    );
    const config = { access: 'signed-in' };
    const Note = strictObject({ id: Id, content: Type.String() });
    return {
      keys: context.keysOf(users),
      addRoutes(app) {
        app.get('/me', { config }, ({ caller }) => includes.addToOne({ id: caller.userId }, ['author'], caller));
        app.get('/held', { config }, () => new Promise((resolve) => heldRequests.push(() => resolve({}))));
        app.get('/found/*', { config }, async ({ params, caller }) => ({
          found: await users.find(`/${params['*']}`, Type.Object({ content: Type.Any() }), caller),
        }));
        // So that one instance can be another's peer.
        app.get(keySetPath, { config: { access: 'open' } }, () => users.get(keySetPath, KeySet));
        app.get('/missing', { config }, () => found(undefined, 'note', 1));
        app.get('/guarded', { config: { access: needs('users:read') } }, () => ({ content: 'guarded' }));
        app.post('/notes', { config, schema: { body: Note } }, ({ body }) => db.insert('notes.add', body));
        app.get('/notes/:id', { config, schema: { params: IdParams } }, async ({ params }) => ({
          content: await db.selectOne('notes.content', params),
        }));
      },
    };
  },
};
