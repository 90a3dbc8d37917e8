import { existsSync } from 'node:fs';
import { join } from 'node:path';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { apiScript } from './api-script.inlined.js';

const style = `
#bar { position: sticky; top: 0; z-index: 9; background: #1b2330; color: #fff; font: 14px/1.45 system-ui, sans-serif; }
#bar, #bar nav, #bar form { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 14px; }
#bar { padding: 10px 20px; }
#bar [hidden], #bar p:empty { display: none; }
#bar nav { margin-right: auto; }
#bar a { color: inherit; }
#bar input, #bar button { padding: 5px 10px; border: 0; border-radius: 5px; font: inherit; }
#bar input { width: 140px; margin-left: 6px; }
#bar button { background: #2563d6; color: #fff; cursor: pointer; }
#bar p { flex-basis: 100%; margin: 0; color: #ffb3ba; text-align: right; }
`;

/** Serves Swagger UI at /docs, under a bar that signs the reader in at `sessionsPath`, and the document at /docs/json. */
export async function serveApiPage(
  app: FastifyInstance,
  { name, folder }: { readonly name: string; readonly folder: string },
  sessionsPath: string,
): Promise<void> {
  const bundledFiles = join(folder, 'static');
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    baseDir: existsSync(bundledFiles) ? bundledFiles : undefined,
    // The default logo is read from the package's folder, which a bundle lacks. The page shows none.
    logo: null as never,
    theme: {
      title: `tybatis ${name} service`,
      css: [{ filename: 'bar.css', content: style }],
      // It comes after the plugin's own script, and so takes its place.
      js: [{ filename: 'page.js', content: `${apiScript}onload = () => apiPage.start('${sessionsPath}');` }],
    },
  });
}
