import { compileStatement } from '../../src/render/compile-statement.js';
import { resolveEnvironment } from '../../src/model/resolve-environment.js';
import { readScript } from '../../src/read/xml/read-script.js';
import { dialects } from '../support/dialects.js';

export const location = { file: 'Test.xml', line: 1 };

export const nodesOf = (script) => readScript(`<script>${script}</script>`, location);

/** Compiles dynamic SQL, or a provider, as the statement `test.it`. */
export function compile(script, { statement, dialect, ...options }: any = {}) {
  const body = typeof script === 'function' ? script : nodesOf(script);
  const env = { ...resolveEnvironment(options), ...(dialect && { dialect: dialects[dialect] }) };
  return compileStatement({ id: 'test.it', kind: 'select', body, location, ...statement }, env);
}

/** The SQL on one line, followed by the values. */
export function render(script, params?, options?) {
  const { sql, values } = compile(script, options)(params);
  return [sql.replaceAll(/\s+/g, ' '), ...values];
}

export function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}
