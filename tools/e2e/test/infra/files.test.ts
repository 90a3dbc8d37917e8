import { describe, expect, it } from 'vitest';
import { names } from '../services/bundles.js';
import { compose, environmentOf, image, objectOf, textOf, yamlOf } from './files.js';

const manual = textOf('docs/services.md');
const isDocumented = (variable) =>
  manual.includes(`\`${variable.replace(/^[A-Z]+_DATABASE_URL$/, 'X_DATABASE_URL')}\``);

/** How long a service waits for its requests in flight. */
const drainSeconds = 20;

describe.each(names)('the files for %s', (name) => {
  const port = Number(new RegExp(`^\\| ${name} +\\| (\\d+)`, 'm').exec(manual)[1]);
  const { replicas, selector, template } = objectOf('Deployment', name).spec;
  const [container] = template.spec.containers;
  const podVariables = environmentOf(container, { [name]: {} });

  it('set only variables that the services have', () => {
    const variables = [
      ...Object.keys({ ...compose[name].environment, ...podVariables }),
      ...container.env.map((entry) => entry.name),
    ];
    expect(variables.filter((variable) => !isDocumented(variable))).toEqual([]);
    expect(template.spec.enableServiceLinks).toBe(false);
  });

  it('agree on its port and its labels', () => {
    expect(compose[name].ports).toEqual([`127.0.0.1:${port}:${port}`]);
    expect(container.ports).toEqual([{ name: 'http', containerPort: port }]);
    expect(podVariables[`${name.toUpperCase()}_URL`]).toBe(`http://${name}:${port}`);
    const { labels } = template.metadata;
    expect(objectOf('Service', name).spec).toMatchObject({ selector: labels, ports: [{ port, targetPort: 'http' }] });
    expect([selector, objectOf('PodDisruptionBudget', name).spec.selector]).toEqual([
      { matchLabels: labels },
      { matchLabels: labels },
    ]);
  });

  it('migrate first, with the same image', () => {
    expect(compose[name].depends_on[`${name}-migrate`].condition).toBe('service_completed_successfully');
    expect([compose[name].build.args, compose[`${name}-migrate`].build.args]).toEqual([
      { SERVICE: name },
      { SERVICE: name },
    ]);
    expect([container.image, template.spec.initContainers[0].image]).toEqual([`tybatis/${name}`, `tybatis/${name}`]);
  });

  it('keep it serving while an instance stops', () => {
    expect(replicas).toBeGreaterThan(objectOf('PodDisruptionBudget', name).spec.maxUnavailable);
    expect(template.spec.terminationGracePeriodSeconds).toBeGreaterThan(
      podVariables.SHUTDOWN_DELAY_MS / 1000 + drainSeconds,
    );
    expect(parseInt(compose[name].stop_grace_period)).toBeGreaterThan(drainSeconds);
  });

  it("run it as the image's user, who is not root", () => {
    expect(image.uid).toBeGreaterThan(0);
    expect(template.spec.securityContext).toMatchObject({ runAsUser: image.uid, runAsGroup: image.gid });
  });
});

it('no secret in the compose file has a default', () => {
  const values = Object.values<any>(compose).flatMap(({ environment }) => Object.entries<string>(environment));
  const secrets = values.filter(([name]) => /PASSWORD|AUTH|TOKEN|KEY|DATABASE_URL|REDIS_URL/.test(name));
  expect(secrets.length).toBeGreaterThan(10);
  expect(secrets.filter(([, value]) => !/^(\w+:\/\/\w*:)?\$\{\w+:\?[^}]+\}(@|$)/.test(value))).toEqual([]);
});

it("the workflow runs scripts that exist, and finds the test servers at the compose file's ports", () => {
  const steps = Object.values<any>(yamlOf('.github/workflows/ci.yaml').jobs).flatMap((job) => job.steps);
  const scripts = steps.flatMap(({ run = '' }) => run.match(/(?<=npm run )[\w:]+/g) ?? []);
  expect(Object.keys(JSON.parse(textOf('package.json')).scripts)).toEqual(expect.arrayContaining(scripts));

  const { env } = steps.find((step) => step.env?.TEST_MYSQL_URL);
  const published = Object.values<any>(yamlOf('infra/compose.test.yaml').services).flatMap(({ ports }) => ports);
  expect(published).toEqual([`${new URL(env.TEST_MYSQL_URL).host}:3306`, `${new URL(env.TEST_REDIS_URL).host}:6379`]);
});
