import { pathToFileURL } from 'node:url';
import { messageOf, TybatisError } from '@tybatis/mapper/tooling';

export const modulePattern = /\.[cm]?[jt]s$/;

let typeScriptSupport: Promise<void> | undefined;

async function supportTypeScript(file: string): Promise<void> {
  const loaders = await Promise.all([import('tsx/esm/api'), import('tsx/cjs/api')]).catch(() => {
    throw new TybatisError('INVALID_CONFIG', `${file} is TypeScript, which needs tsx: npm install --save-dev tsx`);
  });
  for (const loader of loaders) loader.register();
}

/** The exports of one of the application's modules. */
export async function importModule(file: string): Promise<Record<string, unknown>> {
  if (file.endsWith('ts')) await (typeScriptSupport ??= supportTypeScript(file));
  try {
    const module = (await import(pathToFileURL(file).href)) as Record<string, unknown>;
    // Compiled to CommonJS, a module has all of its exports inside the default one.
    const inner = module.default;
    return typeof inner === 'object' && inner !== null && '__esModule' in inner ? inner : module;
  } catch (cause) {
    throw new TybatisError('INVALID_CONFIG', `${file} cannot be loaded: ${messageOf(cause)}`, { cause });
  }
}
