import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';

export const fromRoot = (...parts) => join(import.meta.dirname, '../../../..', ...parts);

export const textOf = (path) => readFileSync(fromRoot(path), 'utf8');

export const yamlOf = (path) => parse(textOf(path), { merge: true });

const pairsOf = (assignments) => Object.fromEntries(assignments.map((text) => text.split(/=(.*)/s, 2)));

function readImage() {
  const lastStage = textOf('infra/Dockerfile')
    .split(/^FROM /m)
    .at(-1);
  const instruction = (name) => new RegExp(`^${name} (.*)$`, 'm').exec(lastStage)[1];
  const [uid, gid] = instruction('USER').split(':').map(Number);
  return {
    uid,
    gid,
    variables: pairsOf(instruction('ENV').split(' ')),
    entrypoint: JSON.parse(instruction('ENTRYPOINT')),
    contentOf: (name) => fromRoot(/ \/source\/(\S+) \.\/$/.exec(instruction('COPY'))[1].replace('${SERVICE}', name)),
  };
}

export const image = readImage();

export const compose = yamlOf('infra/compose.yaml').services;

/** As Compose does: a variable with no value is passed on only if it is set. */
export function interpolate(environment, secrets) {
  const filled = (value) => value.replace(/\$\{(\w+):\?[^}]*\}/g, (_, name) => secrets[name] ?? '');
  const entries = Object.entries(environment).map(([name, value]) => [
    name,
    value === null ? secrets[name] : filled(value),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
