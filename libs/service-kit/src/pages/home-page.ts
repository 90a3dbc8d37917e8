import { createHash } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import type { PublicAddress } from '../config/public-urls.js';

const style = `
:root { color-scheme: light dark; }
body { max-width: 640px; margin: 8vh auto; padding: 0 24px; font: 16px/1.5 system-ui, sans-serif; }
h1 { margin-bottom: 0; }
h2 { margin-top: 32px; font-size: 18px; }
li { margin: 6px 0; }
a { font-weight: 600; }
`;

const headers = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': [
    "default-src 'none'",
    `style-src 'sha256-${createHash('sha256').update(style).digest('base64')}'`,
    'img-src data:',
    "frame-ancestors 'none'",
  ].join('; '),
  // The links depend on the Host header.
  'cache-control': 'no-store',
};

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function item(url: string, name: string, note = ''): string {
  return `<li><a href="${escaped(url)}">${escaped(name)}</a>${note && `: ${note}`}</li>`;
}

/** Serves `/`, which leads to this service's pages and to the other services. */
export function serveHomePage(
  app: FastifyInstance,
  { name, description }: { readonly name: string; readonly description: string },
  addresses: ReadonlyMap<string, PublicAddress>,
): void {
  const others = [...addresses].filter(([other]) => other !== name);
  app.get('/', { config: { access: 'open' }, schema: { hide: true } }, ({ hostname }, reply) => {
    const urlOf = (address: PublicAddress): string =>
      typeof address === 'string' ? `${address}/` : `//${hostname}:${address}/`;
    return reply.headers(headers).send(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>tybatis ${name} service</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<h1>tybatis ${name} service</h1>
<p>${escaped(description)}</p>
<ul>
${item('docs', 'API', 'every route, with examples that you can try')}
${item('monitor', 'Monitor', 'the routes, statements and connections of this instance')}
${item('docs/json', 'OpenAPI document', 'for generating a client')}
</ul>
<p>The first two ask for a username and password. The first user is <code>admin</code>, whose password is
<code>ADMIN_PASSWORD</code>, or the one that <code>npm start</code> showed the first time.</p>
<h2>The other services</h2>
<ul>
${others.map(([other, address]) => item(urlOf(address), other)).join('\n')}
</ul>
</html>
`);
  });
}
