// Signs the reader in when the server wants that, and keeps the report up to date.
import type { Report } from '../../report.js';
import { byId, inputById } from './dom.js';
import { reasonOf, Session } from './session.js';
import { show } from './view.js';

const dataUrl = location.origin + location.pathname.replace(/\/?$/, '/data');
const refreshMs = 5000;
const patienceMs = 15_000;
const passwordForm = document.getElementById('password-form');
const session = new Session(passwordForm?.dataset.sessions);
let timer: number | undefined;
let isPaused = false;

function setAdmitted(isAdmitted: boolean, problem = ''): void {
  byId('problem').textContent = problem;
  byId('sign-in').hidden = isAdmitted;
  for (const id of ['report', 'data-sources', 'since', 'pause']) byId(id).hidden = !isAdmitted;
  byId('sign-out').hidden = !session.hasToken;
  if (!isAdmitted) byId('sign-in').querySelector('input')?.focus();
}

async function explainRefusal(response: Response, username: string | undefined): Promise<string> {
  if (!session.hasToken) return username === undefined ? '' : 'Your session has ended. Sign in again.';
  const reason = await reasonOf(response);
  if (response.status === 401) {
    session.signOut();
    return `${reason} Sign in again.`;
  }
  if (username === undefined) return `The token was refused: it gives no access to the monitor. ${reason}`;
  return `You are signed in as ${username}, who may not read the monitor. ${reason}`;
}

async function refresh(): Promise<void> {
  try {
    const { username } = session;
    const token = await session.accessToken();
    const headers: HeadersInit = token ? { authorization: `Bearer ${token}` } : {};
    const response = await fetch(dataUrl, { headers, signal: AbortSignal.timeout(patienceMs) });
    if (response.status === 401 || response.status === 403) {
      clearTimeout(timer);
      setAdmitted(false, await explainRefusal(response, username));
      return;
    }
    if (!response.ok) throw new Error(await reasonOf(response));
    show((await response.json()) as Report);
    setAdmitted(true);
  } catch (error) {
    byId('problem').textContent = `The figures could not be refreshed. ${(error as Error).message}`;
  }
  clearTimeout(timer);
  if (!isPaused) timer = setTimeout(() => void refresh(), refreshMs);
}

/** Gives what was typed, and leaves no secret in the page. */
function take(id: string): string {
  const { value } = inputById(id);
  inputById(id).value = '';
  return value;
}

passwordForm?.addEventListener('submit', (event) => {
  event.preventDefault();
  session.signOut();
  session.signIn(inputById('username').value, take('password')).then(refresh, (error: unknown) => {
    setAdmitted(false, (error as Error).message);
  });
});

byId('token-form').addEventListener('submit', (event) => {
  event.preventDefault();
  session.useToken(take('token'));
  void refresh();
});

byId('sign-out').addEventListener('click', () => {
  session.signOut();
  void refresh();
});

byId('pause').addEventListener('click', () => {
  isPaused = !isPaused;
  byId('pause').ariaPressed = String(isPaused);
  if (isPaused) clearTimeout(timer);
  else void refresh();
});

void refresh();
