// Asks for a token when the server wants one, and keeps the report up to date.
import type { Report } from '../../report.js';
import { byId, inputById } from './dom.js';
import { show } from './view.js';

const dataUrl = location.origin + location.pathname.replace(/\/?$/, '/data');
const refreshMs = 5000;
const patienceMs = 15_000;
const tokenInput = inputById('token');
let token: string | undefined;
let timer: number | undefined;
let isPaused = false;

function setSignedIn(isSignedIn: boolean): void {
  byId('sign-in').hidden = isSignedIn;
  for (const id of ['report', 'data-sources', 'since', 'pause']) byId(id).hidden = !isSignedIn;
}

function askForToken(): void {
  byId('problem').textContent = token ? 'The token was refused. It may have expired, or lack the privilege.' : '';
  token = undefined;
  setSignedIn(false);
  tokenInput.focus();
}

async function refresh(): Promise<void> {
  try {
    const headers: HeadersInit = token ? { authorization: `Bearer ${token}` } : {};
    const response = await fetch(dataUrl, { headers, signal: AbortSignal.timeout(patienceMs) });
    if (response.status === 401 || response.status === 403) {
      askForToken();
      return;
    }
    if (!response.ok) throw new Error(`status ${response.status}`);
    show((await response.json()) as Report);
    setSignedIn(true);
    byId('problem').textContent = '';
  } catch (error) {
    byId('problem').textContent = `The figures could not be refreshed (${(error as Error).message}).`;
  }
  clearTimeout(timer);
  if (!isPaused) timer = setTimeout(() => void refresh(), refreshMs);
}

byId('sign-in').addEventListener('submit', (event) => {
  event.preventDefault();
  token = tokenInput.value.trim().replace(/^Bearer +/i, '');
  tokenInput.value = '';
  void refresh();
});

byId('pause').addEventListener('click', () => {
  isPaused = !isPaused;
  byId('pause').ariaPressed = String(isPaused);
  if (isPaused) clearTimeout(timer);
  else void refresh();
});

void refresh();
