// The page is held in strings, not files, so that it survives any bundler that an application uses.
import { createHash } from 'node:crypto';
import { script } from './script.inlined.js';
import { style } from './style.js';

export const pageHtml = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>SQL monitor</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<header>
  <h1>tybatis <span>SQL monitor</span></h1>
  <nav id="data-sources" aria-label="Datasources"></nav>
  <p id="since"></p>
  <button id="pause" aria-pressed="false" hidden>Pause</button>
</header>
<p id="problem" role="alert"></p>
<noscript>The monitor needs JavaScript.</noscript>
<form id="sign-in" class="panel" hidden>
  <label for="token">Access token</label>
  <p>It is sent as a bearer token to this server only, and forgotten when you leave the page.</p>
  <input id="token" type="password" autocomplete="off" required pattern="[ -~]+">
  <button>Show the monitor</button>
</form>
<main id="report" hidden>
  <div id="cards"></div>
  <section class="panel">
    <div class="heading">
      <h2>Statements</h2>
      <input id="filter" type="search" placeholder="Filter by name or SQL" aria-label="Filter by name or SQL">
    </div>
    <div class="scroller"><table id="statements" aria-label="Statements"></table></div>
  </section>
  <section class="panel">
    <div class="heading"><h2>Slow statements</h2><p id="slow-limit"></p></div>
    <div class="scroller"><table id="slow" aria-label="Slow statements"></table></div>
  </section>
  <section class="panel">
    <div class="heading"><h2>Pools</h2></div>
    <div class="scroller"><table id="pools" aria-label="Pools"></table></div>
  </section>
</main>
<script type="module">${script}</script>
</html>
`;

function hashSource(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

export const pageHeaders = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': [
    "default-src 'none'",
    `script-src ${hashSource(script)}`,
    `style-src ${hashSource(style)}`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};
