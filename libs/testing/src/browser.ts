import { findExecutable, searchPath } from '@tybatis/local-servers';
import type { Browser } from 'playwright-core';

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS';
const ADVICE = 'Install Chromium (apt install chromium), or set TEST_BROWSER to the path of a Chrome.';

function browserPath(): string | undefined {
  return process.env.TEST_BROWSER ?? findExecutable([...BROWSERS, 'Google Chrome'], [...searchPath(), MAC_CHROME]);
}

/** For `describe.skipIf`. It says why when it is true, and is never true in CI. */
export function lacksBrowser(): boolean {
  if (process.env.CI || browserPath() !== undefined) return false;
  process.stderr.write(`Skipping the browser tests, because there is no browser. ${ADVICE}\n`);
  return true;
}

export async function launchBrowser(): Promise<Browser> {
  const executablePath = browserPath();
  if (executablePath === undefined) throw new Error(`There is no browser. ${ADVICE}`);
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath });
}
