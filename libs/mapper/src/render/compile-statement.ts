import type { SqlProvider } from '../model/sql-node.js';
import { textCache } from '../base/text-cache.js';
import { inStatement, TybatisError } from '../base/tybatis-error.js';
import type { Statement } from '../model/statement.js';
import type { Environment } from '../model/environment.js';
import { readScript } from '../read/xml/read-script.js';
import type { Renderer } from '../model/bound-sql.js';
import { compileBody } from './compile-body.js';
import { tableParameters } from './tables/table-parameters.js';

function providerRenderer(provide: SqlProvider, statement: Statement, env: Environment): Renderer {
  const renderers = textCache<Renderer>();
  return (params) => {
    const text: unknown = provide(params);
    if (typeof text !== 'string') throw new TybatisError('INVALID_MAPPER', 'the provider must return a string of SQL');
    let render = renderers.get(text);
    if (render === undefined)
      renderers.set(text, (render = compileBody(readScript(text, statement.location), statement, env)));
    return render(params);
  };
}

/** Does, once, all the work that does not depend on the parameters. */
export function compileStatement(statement: Statement, env: Environment): Renderer {
  const { body, tableMethod } = statement;
  // A table method refuses a lost filter itself, and knows when none is wanted.
  const bodyEnv = tableMethod ? { ...env, settings: { ...env.settings, guardEmptyWhere: false } } : env;
  const render =
    typeof body === 'function' ? providerRenderer(body, statement, env) : compileBody(body, statement, bodyEnv);
  return (params) => {
    try {
      return render(tableMethod ? tableParameters(tableMethod, params, env.dialect) : params);
    } catch (error) {
      throw inStatement(error, statement, 'EXPRESSION_FAILED');
    }
  };
}
