/** Asks for a token when the server wants one, and keeps the report up to date. */
export const sessionScript = String.raw`
const dataUrl = location.origin + location.pathname.replace(/\/?$/, '/data');
const refreshMs = 5000;
const patienceMs = 15000;
let token;
let timer;
let isPaused = false;

function setSignedIn(isSignedIn) {
  byId('sign-in').hidden = isSignedIn;
  for (const id of ['report', 'data-sources', 'since', 'pause']) byId(id).hidden = !isSignedIn;
}

function askForToken() {
  byId('problem').textContent = token ? 'The token was refused. It may have expired, or lack the privilege.' : '';
  token = undefined;
  setSignedIn(false);
  byId('token').focus();
}

async function refresh() {
  try {
    const headers = token ? { authorization: 'Bearer ' + token } : {};
    const response = await fetch(dataUrl, { headers, signal: AbortSignal.timeout(patienceMs) });
    if (response.status === 401 || response.status === 403) return askForToken();
    if (!response.ok) throw new Error('status ' + response.status);
    show(await response.json());
    setSignedIn(true);
    byId('problem').textContent = '';
  } catch (error) {
    byId('problem').textContent = 'The figures could not be refreshed (' + error.message + ').';
  }
  clearTimeout(timer);
  if (!isPaused) timer = setTimeout(refresh, refreshMs);
}

byId('sign-in').addEventListener('submit', (event) => {
  event.preventDefault();
  token = byId('token').value.trim().replace(/^Bearer +/i, '');
  byId('token').value = '';
  refresh();
});

byId('pause').addEventListener('click', () => {
  isPaused = !isPaused;
  byId('pause').ariaPressed = String(isPaused);
  if (isPaused) clearTimeout(timer);
  else refresh();
});

refresh();
`;
