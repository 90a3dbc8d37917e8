import { html } from '@monitor-page/dom.js';
import type { Session } from '@monitor-page/session.js';

/**
 * Puts the links and the sign-in form at the top of the page. `onChange` hears of signing in and out. It gives a
 * function that shows the session as it is now, with a problem if there is one.
 */
export function addSignInBar(session: Session, home: string, onChange: () => void): (problem?: string) => void {
  const username = html('input', { autocomplete: 'username', autocapitalize: 'none', required: '' });
  const password = html('input', { type: 'password', autocomplete: 'current-password', required: '' });
  const signIn = html(
    'form',
    { method: 'post' },
    html('b', {}, 'Sign in to try the routes'),
    html('label', {}, 'Username', username),
    html('label', {}, 'Password', password),
    html('button', {}, 'Sign in'),
  );
  const who = html('span', {});
  const signOut = html('form', {}, who, html('button', {}, 'Sign out'));
  const alert = html('p', { role: 'alert' });
  const links = html('nav', {}, html('a', { href: home }, 'Home'), html('a', { href: `${home}monitor` }, 'Monitor'));
  document.body.prepend(html('header', { id: 'bar' }, links, signIn, signOut, alert));

  function show(problem = ''): void {
    signIn.hidden = session.hasToken;
    signOut.hidden = !session.hasToken;
    who.textContent = session.username === undefined ? 'Using your token' : `Signed in as ${session.username}`;
    alert.textContent = problem;
  }

  signIn.addEventListener('submit', (event) => {
    event.preventDefault();
    session.signIn(username.value, password.value).then(onChange, (error: unknown) => show((error as Error).message));
    password.value = '';
  });
  signOut.addEventListener('submit', (event) => {
    event.preventDefault();
    session.signOut();
    onChange();
  });
  show();
  return show;
}
