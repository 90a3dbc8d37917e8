import { lacksBrowser, launchBrowser, patience } from '@tybatis/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { shop, shopFactory, token } from './shop.js';

describe.skipIf(lacksBrowser())('the monitor page', () => {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  async function openMonitor(options = {}) {
    const { app, db } = await shop({ slowMs: 0, factories: [await shopFactory('archive')], ...options });
    for (const name of ['pen', 'ink', 'nib']) await db.insert('items.add', { name });
    for (const id of [1, 2, 1, 1]) await db.selectList('items.byId', id);
    await db.selectList('items.pasted', { name: 'secret', id: 0 });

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
