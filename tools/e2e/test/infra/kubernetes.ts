import { execFileSync } from 'node:child_process';
import { findExecutable, searchPath } from '@tybatis/local-servers';
import { parseAllDocuments } from 'yaml';
import { fromRoot } from './files.js';

const kubectl = findExecutable(['kubectl'], searchPath());

/** Only Kustomize can tell what the manifests come to. Rendering them needs no cluster. */
export const lacksKubectl = kubectl === undefined;
if (lacksKubectl)
  process.stderr.write('Skipping the tests of the Kubernetes manifests, because kubectl is not on PATH.\n');

let objects;

export function objectOf(kind, name) {
  objects ??= parseAllDocuments(
    execFileSync(kubectl, ['kustomize', fromRoot('infra/kubernetes')], { encoding: 'utf8' }),
  ).map((document) => document.toJS());
  return objects.find((object) => object.kind === kind && object.metadata.name === name);
}

/** What Kubernetes gives a container, where each Secret holds `secrets[name]`. */
export function environmentOf({ envFrom }, secrets) {
  const sources = envFrom.map(({ configMapRef, secretRef }) =>
    configMapRef ? objectOf('ConfigMap', configMapRef.name).data : secrets[secretRef.name],
  );
  return Object.assign({}, ...sources);
}
