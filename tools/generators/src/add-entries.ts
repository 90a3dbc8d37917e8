import type { Tree } from '@nx/devkit';
import { SERVICE_LIST, type NewService } from './new-service.js';

/** Writes `text` after the last match. Edits as text keep a file's comments, anchors and layout. */
function addAfter(tree: Tree, path: string, pattern: RegExp, text: string): void {
  const content = tree.read(path, 'utf8') ?? '';
  const last = [...content.matchAll(new RegExp(pattern, 'gm'))].at(-1);
  if (!last) throw new Error(`${path} has nothing like ${pattern.source} to add the service after.`);
  const end = last.index + last[0].length;
  tree.write(path, content.slice(0, end) + text + content.slice(end));
}

function addToCompose(tree: Tree, { name, upperName, port }: NewService): void {
  const file = 'infra/compose.yaml';
  const password = `\${${upperName}_DB_PASSWORD:?run infra/create-env.sh}`;
  addAfter(tree, file, /^ {2}\w+_URL: http:.*$/, `\n  ${upperName}_URL: http://${name}:${port}`);
  addAfter(tree, file, /^ +ACCOUNTS: .*$/, ` ${name}=${name}`);
  addAfter(tree, file, /^ +\w+_DB_PASSWORD: .*$/, `\n      ${upperName}_DB_PASSWORD: ${password}`);
  const containers = `

  ${name}-migrate:
    <<: *migration
    build: &${name}-build { context: .., dockerfile: infra/Dockerfile, args: { SERVICE: ${name} } }
    environment: &${name}-databases
      <<: *migration-variables
      ${upperName}_DATABASE_URL: mysql://${name}:${password}@mysql/${name}?allowPublicKeyRetrieval=true
      ${upperName}_REPLICA_URLS:

  ${name}:
    <<: *service
    build: *${name}-build
    environment:
      <<: [*service-variables, *${name}-databases]
    ports: ['127.0.0.1:${port}:${port}']
    healthcheck:
      <<: *health-timing
      test: [CMD, node, -e, "fetch('http://127.0.0.1:${port}/health/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    depends_on:
      ${name}-migrate: { condition: service_completed_successfully }
      redis: { condition: service_healthy }`;
  addAfter(tree, file, /\S(?=\s+^volumes:)/, containers);
}

function addToKustomization(tree: Tree, { name, upperName, port }: NewService): void {
  const file = 'infra/kubernetes/kustomization.yaml';
  const [, registry = '', tag = ''] = /newName: (\S+\/)\w+, newTag: (\S+)/.exec(tree.read(file, 'utf8') ?? '') ?? [];
  addAfter(tree, file, /^resources:\s+\[[^\]]*\w/, `, ${name}`);
  addAfter(
    tree,
    file,
    /^ +- \{ name: tybatis\/.*$/,
    `\n  - { name: tybatis/${name}, newName: ${registry}${name}, newTag: ${tag} }`,
  );
  addAfter(tree, file, /^ +- \w+_URL=http:.*$/, `\n      - ${upperName}_URL=http://${name}:${port}`);
}

/** Lists the service where the workspace, the deployments and the manual look for it. */
export function addEntries(tree: Tree, service: NewService): void {
  const { name, port } = service;
  addAfter(tree, SERVICE_LIST, /\}(?=\s*\}\s*$)/, `,\n  "${name}": { "port": ${port}, "dataSources": ["${name}"] }`);
  addToCompose(tree, service);
  addToKustomization(tree, service);
  const row = `\n| ${name} | ${port} | \`${name}\` | [XML](../apps/${name}/mappers) |`;
  addAfter(tree, 'docs/services.md', /^\| \w+ +\| \d+ +\| `.*\(\.\.\/apps\/.*$/, row);
}
