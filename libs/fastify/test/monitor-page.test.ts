import { lacksBrowser, launchBrowser, patience } from '@tybatis/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { shop, shopFactory, token } from './shop.js';

describe.skipIf(lacksBrowser())('the monitor page', () => {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  async function openMonitor({ prepare = undefined, ...options }: any = {}) {
    const { app, db } = await shop({ slowMs: 0, factories: [await shopFactory('archive')], ...options });
    for (const name of ['pen', 'ink', 'nib']) await db.insert('items.add', { name });
    for (const id of [1, 2, 1, 1]) await db.selectList('items.byId', id);
    await db.selectList('items.pasted', { name: 'secret', id: 0 });

    prepare?.(app);
    const address = await app.listen({ host: '127.0.0.1', port: 0 });
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /status of 40[13]/.test(message.text()) || faults.push(message.text()));
    page.on('request', (request) => request.url().startsWith(address) || faults.push(request.url()));
    await page.goto(`${address}${options.prefix ?? ''}/monitor`);
    return { app, db, page, faults };
  }

  async function signIn(page, withToken) {
    await page.getByLabel('Access token').fill(withToken);
    await page.getByRole('button', { name: 'Show the monitor' }).click();
  }

  const expectStatements = (page, ids) =>
    vi.waitFor(async () => expect(await page.locator('#statements td b').allInnerTexts()).toEqual(ids), patience);

  it('asks for a token, then sorts, filters and switches datasource, all within its CSP', async () => {
    const { page, faults } = await openMonitor();
    await signIn(page, 'wrong');
    await page.getByText('The token was refused').waitFor();
    await signIn(page, token);

    const heading = (name) => page.locator('#statements').getByRole('button', { name });
    await heading(/^Calls/).click();
    await expectStatements(page, ['items.add', 'items.byId', 'items.pasted']);
    await heading(/^Calls/).click();
    await expectStatements(page, ['items.pasted', 'items.byId', 'items.add']);
    expect(await page.locator('.card.cache strong').innerText()).toBe('50%');

    const text = await page.locator('main').innerText();
    expect(text).toContain('`<b>bold</b>`');
    expect(text).not.toContain('secret');

    await page.getByLabel('Filter by name or SQL').fill('INSERT into');
    await expectStatements(page, ['items.add']);
    await page.getByRole('button', { name: 'archive' }).click();
    await expectStatements(page, []);
    expect(faults).toEqual([]);
  });

  /** Refreshes now, rather than in five seconds. */
  async function refresh(page) {
    for (let click = 0; click < 2; click++) await page.locator('#pause').dispatchEvent('click');
  }

  it('shows routes, whole SQL and failures without a hover, and keeps selected text while rows move', async () => {
    const { app, db, page } = await openMonitor({ authorize: () => true });
    await page
      .locator('#statements')
      .getByRole('button', { name: /^Calls/ })
      .click();
    const sql = page.locator('#statements code', { hasText: 'where name = ?' });
    await sql.selectText();
    const selected = () => page.evaluate('String(getSelection())');
    const before = await selected();
    expect(before).toMatch(/^select id.*id > \?$/s);

    for (let call = 0; call < 9; call++) await db.selectList('items.pasted', { name: 'pen', id: 0 });
    await app.inject({ method: 'POST', url: '/items', body: { name: 'pen' } });
    await refresh(page);
    await expectStatements(page, ['items.pasted', 'items.add', 'items.byId']);
    expect(await selected()).toBe(before);
    expect(await page.locator('#statements').innerText()).toMatch(
      /items.pasted\s+10\s.*Latest failure: DUPLICATE_KEY/s,
    );
    expect(await page.locator('#routes').innerText()).toMatch(/POST \/items\s+1\s+1\s.*items.add on shop: 1 ×/s);
    await page.setViewportSize({ width: 400, height: 800 });
    expect(await sql.evaluate(({ parentElement: cell }) => cell.scrollWidth <= cell.clientWidth)).toBe(true);
  });

  it('signs in with a password, stays in through reloads and expiry, and tells refusals apart', async () => {
    const valid = new Map();
    const refusal = (statusCode, message) => Object.assign(new Error(message), { statusCode });
    let serial = 0;
    function issue(username) {
      const tokens = { accessToken: `a${++serial}`, refreshToken: `r${serial}`, expiresIn: 0 };
      valid.clear();
      valid.set(tokens.accessToken, username).set(tokens.refreshToken, username);
      return tokens;
    }
    function userOf(sent = '') {
      if (!valid.has(sent)) throw refusal(401, 'The token has expired');
      return valid.get(sent);
    }
    const { page } = await openMonitor({
      sessionsPath: '/sessions',
      authorize: ({ headers }) => userOf(headers.authorization?.slice('Bearer '.length)) === 'ada',
      prepare(app) {
        app.post('/sessions', async ({ body }) =>
          body.password === 'right' ? issue(body.username) : refusal(401, 'Wrong'),
        );
        app.post('/sessions/refresh', async ({ body }) => issue(userOf(body.refreshToken)));
        app.delete('/sessions', async ({ body }) => valid.delete(body.refreshToken));
      },
    });
    async function enter(username, password) {
      await page.getByLabel('Username').fill(username);
      await page.getByLabel('Password').fill(password);
      await page.getByRole('button', { name: 'Sign in' }).click();
    }
    const alerts = (text) => page.getByRole('alert').getByText(text).waitFor();

    await signIn(page, 'Bearer old');
    await alerts('The token has expired. Sign in again.');
    await enter('ada', 'mistaken');
    await alerts('Wrong.');
    await enter('bob', 'right');
    await alerts('You are signed in as bob, who may not read the monitor.');
    await enter('ada', 'right');
    await page.locator('.card.calls').waitFor();
    const serialBefore = serial;
    await page.reload();
    await page.locator('.card.calls').waitFor();
    expect(serial).toBeGreaterThan(serialBefore);
    valid.clear();
    await refresh(page);
    await alerts('Your session has ended. Sign in again.');
  });

  it('needs no token where none is wanted, refreshes, and says when the server is gone', async () => {
    const { app, db, page } = await openMonitor({ authorize: () => true, prefix: '/ops' });
    const sent = page.locator('.card.calls strong');
    await sent.getByText('6').waitFor();
    await db.insert('items.add', { name: 'pad' });
    await sent.getByText('7').waitFor();
    await page.locator('.card.calls svg .line').waitFor({ state: 'attached' });

    await page.getByRole('button', { name: 'Pause' }).click();
    await app.close();
    await page.getByRole('button', { name: 'Pause' }).click();
    await page.getByText('could not be refreshed').waitFor();
    expect(await sent.innerText()).toBe('7');
  });
});
