import { shapeOf } from '../../src/render/expression/bindings.js';
import { compileExpression } from '../../src/render/expression/compile-expression.js';
import { plain } from '../../src/render/expression/values.js';
import { Frame } from '../../src/render/frame.js';
import { resolveEnvironment } from '../../src/model/resolve-environment.js';
import { location } from '../render/render-script.js';

const defaultEnv = resolveEnvironment();

export function evaluate(source, params: unknown = {}, options?) {
  const env = options ? resolveEnvironment(options) : defaultEnv;
  const run = compileExpression(source, { env, slots: new Map() }, location);
  return plain(run(new Frame(params, shapeOf(params, env))));
}
