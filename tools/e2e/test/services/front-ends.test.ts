import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lacksBrowser, launchBrowser } from '@tybatis/testing';
import { generateSource } from 'oazapfts';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { names, password, prepareBundles } from './bundles.js';

let bundles, admin;
const documents: Record<string, any> = {};
const signIn = () => bundles.clientWith()('users', 'POST /sessions', { username: 'admin', password });

beforeAll(async () => {
  bundles = await prepareBundles('sqlite');
  await Promise.all(names.map((name) => bundles.start(name)));
  admin = bundles.clientWith((await signIn()).body.accessToken);
  for (const name of names) documents[name] = (await admin(name, 'GET /docs/json')).body;
});
afterAll(() => bundles?.remove());

// It comes first, since the examples are for new databases.
it('every example works as given, and takes nothing from the administrator', async () => {
  const standing = async () => {
    const { username, email, group, address, roles } = (await admin('users', 'GET /users/me?include=roles')).body;
    return { username, email, group, address, privileges: roles.map(({ privileges }) => privileges) };
  };
  const before = await standing();
  for (const method of ['post', 'put', 'patch']) {
    for (const name of names) {
      for (const [path, { [method]: operation }] of Object.entries<any>(documents[name].paths)) {
        const example = operation?.requestBody?.content['application/json'].example;
        // A secret is left for the reader to fill in.
        if (example === undefined || Object.values(example).includes('')) continue;
        const { status, body } = await admin(name, `${method.toUpperCase()} ${path.replace(/{\w+}/g, '1')}`, example);
        expect(status, `${operation.operationId}: ${body.detail}`).toBeLessThan(300);
      }
    }
  }
  expect(await standing()).toEqual(before);
  expect((await signIn()).status).toBe(201);
});

it('a generated client reads well, and works', async () => {
  // Inside the workspace, where the client finds its runtime.
  const parent = join(import.meta.dirname, '../../../../dist');
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(join(parent, 'clients-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  async function generate(name) {
    const source = await generateSource(documents[name], { optimistic: true });
    writeFileSync(join(folder, `${name}.ts`), source);
    const client = await import(join(folder, `${name}.ts`));
    client.defaults.baseUrl = bundles.urls[name];
    return [client, source];
  }
  const [[users], [orders, source]] = [await generate('users'), await generate('orders')];
  expect(source).toMatch(/export type Order = \{[^}]*status: OrderStatus;[^}]*items: OrderItem\[\];/);
  expect(source).toMatch(/export function placeOrder\(newOrder: NewOrder/);

  const { accessToken } = await users.signIn({ username: 'admin', password });
  for (const client of [users, orders]) client.defaults.headers = { authorization: `Bearer ${accessToken}` };
  const pen = await orders.createProduct({ name: 'Pen', price: '1.50' });
  const order = await orders.placeOrder({ items: [{ productId: pen.id, quantity: 2 }] }, { idempotencyKey: 'first' });
  expect(await orders.getOrder(order.id, { include: ['user'] })).toMatchObject({ total: '3.00', user: { id: 1 } });
  expect((await users.getOwnProfile({ include: ['orders', 'roles'] })).orders).toContainEqual(order);
  await expect(orders.createProduct({ name: 'Cork', price: '1,50' })).rejects.toMatchObject({
    status: 400,
    data: { errors: [{ field: 'body/price' }] },
  });
});

describe.skipIf(lacksBrowser())('in a browser', () => {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  async function open(url) {
    const page = await browser.newPage();
    const faults = [];
    onTestFinished(() => page.close().then(() => expect(faults).toEqual([])));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('response', (response) => response.status() < 404 || faults.push(response.url()));
    page.on('request', (sent) => /^(data:|http:\/\/127\.0\.0\.1:)/.test(sent.url()) || faults.push(sent.url()));
    await page.goto(url);
    return page;
  }

  /** Sends an operation as the page fills it in, and gives what the page shows of the exchange. */
  async function execute(page, operationId) {
    const operation = page.locator(`.opblock[id$="-${operationId}"]`);
    await operation.locator('.opblock-summary-control').click();
    await operation.getByRole('button', { name: 'Try it out' }).click();
    await operation.getByRole('button', { name: 'Execute' }).click();
    await operation.locator('.live-responses-table').waitFor();
    return operation.innerText();
  }

  it("one sign-in serves a service's API page and monitor, through a reload", async () => {
    const page = await open(bundles.urls.users);
    await page.getByRole('link', { name: 'orders', exact: true }).click();
    await page.getByRole('heading', { name: 'tybatis orders service' }).waitFor();
    await page.getByRole('link', { name: 'API', exact: true }).click();
    async function enter(secret) {
      await page.getByLabel('Username').fill('admin');
      await page.getByLabel('Password').fill(secret);
      await page.getByRole('button', { name: 'Sign in' }).click();
    }
    await enter('not the password');
    await page
      .getByRole('alert')
      .getByText(/password/)
      .waitFor();
    await enter(password);
    await page.getByText('Signed in as admin').waitFor();

    // As if the access token were about to expire.
    await page.evaluate(`sessionStorage['tybatis-session'] = sessionStorage['tybatis-session']
      .replace(/"renewAt":[\\d.]+/, '"renewAt":0').replace('"accessToken":"', '$&spoilt')`);
    await page.reload();
    expect(await execute(page, 'placeOrder')).toContain('"status": "placed"');
    await page.getByRole('link', { name: 'Monitor' }).click();
    await page.locator('#routes').getByText('POST /orders').waitFor();
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByLabel('Username').waitFor();
  });

  it('the Authorize box takes "Bearer TOKEN", and a new user gets a password that is not in the document', async () => {
    await admin('users', `DELETE /users/${(await admin('users', 'GET /users?q=example@')).body.items[0]?.id}`);
    const page = await open(`${bundles.urls.users}/docs/`);
    await page.getByRole('button', { name: 'Authorize', exact: true }).click();
    await page.locator('.auth-container input').fill(`Bearer ${(await signIn()).body.accessToken}`);
    await page.locator('.auth-container button.authorize').click();
    await page.locator('.auth-container button.btn-done').click();
    await page.reload();
    const shown = await execute(page, 'createUser');
    expect(shown).toMatch(/"password": "\w{7}-\w{7}-\w{7}".*location: \/users\/\d+/s);

    await page.getByRole('button', { name: 'Authorize', exact: true }).click();
    await page.getByRole('button', { name: 'Remove authorization' }).click();
    await page.getByLabel('Username').waitFor();
  });
});
