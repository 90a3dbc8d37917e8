// The page is held in strings, not files, so that it survives any bundler that an application uses.
import { createHash } from 'node:crypto';
import { script } from './script.inlined.js';
import { style } from './style.js';

const tokenForm = `<form id="token-form">
    <label for="token">Access token</label>
    <p>It is sent as a bearer token to this server only, and forgotten when you close the tab.</p>
    <input id="token" type="password" autocomplete="off" required pattern="[ -~]+">
    <button>Show the monitor</button>
  </form>`;

function signInForms(sessionsPath: string | undefined): string {
  if (sessionsPath === undefined) return tokenForm;
  return `<form id="password-form" method="post" data-sessions="${sessionsPath}">
    <h2>Sign in to see the monitor</h2>
    <label for="username">Username</label>
    <input id="username" name="username" autocomplete="username" autocapitalize="none" required>
    <label for="password">Password</label>
    <input id="password" name="password" type="password" autocomplete="current-password" required>
    <button>Sign in</button>
  </form>
  <p>Or, if you have a token:</p>
  ${tokenForm}`;
}

/** `sessionsPath` has been checked to hold nothing that HTML would read. */
export const pageHtml = (sessionsPath: string | undefined): string => `<!doctype html>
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
  <button id="sign-out" hidden>Sign out</button>
</header>
<p id="problem" role="alert"></p>
<noscript>The monitor needs JavaScript.</noscript>
<div id="sign-in" class="panel" hidden>
  ${signInForms(sessionsPath)}
</div>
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
    <div class="heading"><h2>Routes</h2><p>Of all datasources. The SQL figures are averages for one request.</p></div>
    <div class="scroller"><table id="routes" aria-label="Routes"></table></div>
  </section>
  <section class="panel">
    <div class="heading"><h2>Slow statements</h2><p id="slow-limit"></p></div>
    <div class="scroller"><table id="slow" aria-label="Slow statements"></table></div>
  </section>
  <section class="panel">
    <div class="heading"><h2>Pools</h2><p>The peaks are since the start</p></div>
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
