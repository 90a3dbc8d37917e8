import { services, urlVariable } from '@tybatis/contracts/services';
import { beforeAll, describe, expect, it } from 'vitest';
import { names } from '../services/bundles.js';
import { compose, image, textOf, yamlOf } from './files.js';
import { environmentOf, lacksKubectl, objectOf } from './kubernetes.js';

const manual = textOf('docs/services.md');
const table = /^## Variables$.*?^## /ms.exec(manual)[0];
const variablesIn = (text) => text.match(/^\| `.*?\|/gm).flatMap((cell) => cell.match(/\b[A-Z_]{4,}\b/g));
const [forAll, forUsers] = table.split('Only users reads these').map(variablesIn);

/** The variables that the manual gives a service. Its address and its folder are the container's business. */
function documentedFor(name) {
  return [...forAll, ...(name === 'users' ? forUsers : []), ...names.map(urlVariable), 'NODE_EXTRA_CA_CERTS']
    .filter((variable) => !/^HOST$|_PORT$|^DATA_DIR$/.test(variable))
    .flatMap((variable) =>
      services[name].dataSources.map((source) => variable.replace(/^X_/, `${source.toUpperCase()}_`)),
    );
}

/** How long a service waits for its requests in flight. */
const drainSeconds = 20;

it.each(names)('the manual gives the port of %s', (name) => {
  expect(manual).toMatch(new RegExp(`^\\| ${name} +\\| ${services[name].port} `, 'm'));
});

it("the image's user is not root", () => {
  expect(image.uid).toBeGreaterThan(0);
});

describe.each(names)('the compose file for %s', (name) => {
  const { port } = services[name];

  it('passes on the variables that the manual gives it, and no others', () => {
    expect(new Set(Object.keys(compose[name].environment))).toEqual(new Set(documentedFor(name)));
    expect(compose[name].environment).toMatchObject(compose[`${name}-migrate`].environment);
  });

  it('publishes its port on loopback', () => {
    expect(compose[name].ports).toEqual([`127.0.0.1:${port}:${port}`]);
  });

  it('migrates first, with the same image', () => {
    expect(compose[name].depends_on[`${name}-migrate`].condition).toBe('service_completed_successfully');
    expect([compose[name].build.args, compose[`${name}-migrate`].build.args]).toEqual([
      { SERVICE: name },
      { SERVICE: name },
    ]);
  });

  it('lets it finish its requests', () => {
    expect(parseInt(compose[name].stop_grace_period)).toBeGreaterThan(drainSeconds);
  });
});

describe.skipIf(lacksKubectl).each(names)('the manifests for %s', (name) => {
  const { port } = services[name];
  let replicas, selector, template, container, podVariables;
  beforeAll(() => {
    ({ replicas, selector, template } = objectOf('Deployment', name).spec);
    [container] = template.spec.containers;
    podVariables = environmentOf(container, { [name]: {} });
  });

  it('set only variables that the services have', () => {
    expect(documentedFor(name)).toEqual(expect.arrayContaining(Object.keys(podVariables)));
    expect(template.spec.enableServiceLinks).toBe(false);
  });

  it("leave none of the base's placeholders", () => {
    const objects = ['Deployment', 'PodDisruptionBudget'].map((kind) => objectOf(kind, name));
    expect(JSON.stringify(objects)).not.toMatch(/\bSERVICE\b/);
  });

  it('agree on its port and its labels', () => {
    expect(container.ports).toEqual([{ name: 'http', containerPort: port }]);
    expect(podVariables[urlVariable(name)]).toBe(`http://${name}:${port}`);
    const { labels } = template.metadata;
    expect(objectOf('Service', name).spec).toMatchObject({ selector: labels, ports: [{ port, targetPort: 'http' }] });
    expect([selector, objectOf('PodDisruptionBudget', name).spec.selector]).toEqual([
      { matchLabels: labels },
      { matchLabels: labels },
    ]);
  });

  it('migrate first, with the same image and variables', () => {
    expect(template.spec.initContainers[0].envFrom).toEqual(container.envFrom);
    expect(container.envFrom[1]).toEqual({ secretRef: { name } });
    expect(container.image).toContain(`tybatis/${name}:`);
    expect(template.spec.initContainers[0].image).toBe(container.image);
  });

  it('keep it serving while an instance stops', () => {
    expect(replicas).toBeGreaterThan(objectOf('PodDisruptionBudget', name).spec.maxUnavailable);
    expect(template.spec.terminationGracePeriodSeconds).toBeGreaterThan(
      podVariables.SHUTDOWN_DELAY_MS / 1000 + drainSeconds,
    );
  });

  it("run it as the image's user", () => {
    expect(template.spec.securityContext).toMatchObject({ runAsUser: image.uid, runAsGroup: image.gid });
  });
});

it('no secret in the compose file has a default', () => {
  const values = Object.values<any>(compose).flatMap(({ environment }) => Object.entries<string>(environment));
  const secrets = values.filter(
    ([name, value]) => value !== null && /PASSWORD|AUTH|TOKEN|KEY|DATABASE_URL|REDIS_URL/.test(name),
  );
  expect(secrets.length).toBeGreaterThan(10);
  expect(secrets.filter(([, value]) => !/^(\w+:\/\/\w*:)?\$\{\w+:\?[^}]+\}(@|$)/.test(value))).toEqual([]);
});

it("the test servers stay off the services' network", () => {
  const [real, test] = ['infra/compose.yaml', 'infra/compose.test.yaml'].map(yamlOf);
  expect(test.name).not.toBe(real.name);
  expect(test.networks).toEqual({ default: { name: test.name } });
});

it('the workflow runs scripts that exist', () => {
  const steps = Object.values<any>(yamlOf('.github/workflows/ci.yaml').jobs).flatMap((job) => job.steps);
  const scripts = steps.flatMap(({ run = '' }) => run.match(/(?<=npm run )[\w:]+/g) ?? []);
  expect(Object.keys(JSON.parse(textOf('package.json')).scripts)).toEqual(expect.arrayContaining(scripts));
});

it("the docs give the test servers at the compose file's ports", () => {
  const hostIn = (variable) => new URL(new RegExp(`${variable}=(\\S+)`).exec(textOf('docs/deployment.md'))[1]).host;
  const published = Object.values<any>(yamlOf('infra/compose.test.yaml').services).flatMap(({ ports }) => ports);
  expect(published).toEqual([`${hostIn('TEST_MYSQL_URL')}:3306`, `${hostIn('TEST_REDIS_URL')}:6379`]);
});
