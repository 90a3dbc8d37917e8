import { execFileSync } from 'node:child_process';
import { constants, copyFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '@tybatis/local-servers';
import { scratchFolder } from '@tybatis/testing';
import { names, runProgram } from '../services/bundles.js';
import { compose, image } from './files.js';

/**
 * Stands in for a container engine. A program runs in a read-only folder that holds only what its image would, with
 * only the environment that it is given, and as the image's user if the tests run as root. Only addresses differ:
 * each `host:port` of the deployment becomes one on loopback.
 */
export async function prepareContainers({ mysql, redis }) {
  const folder = scratchFolder();
  // The image's user may have no way to the installed Node.
  const [node, ...entryArgs] = [join(folder.path, image.entrypoint[0]), ...image.entrypoint.slice(1)];
  copyFileSync(process.execPath, node, constants.COPYFILE_FICLONE);
  const ports = {};
  const hosts = new Map([
    ['mysql', mysql.port],
    ['redis:6379', redis.port],
  ]);
  for (const name of names) {
    cpSync(image.contentOf(name), join(folder.path, name), { recursive: true });
    ports[name] = await freePort();
    const port = compose[name].ports[0].split(':').at(-1);
    hosts.set(`${name}:${port}`, ports[name]).set(`127.0.0.1:${port}`, ports[name]);
  }
  execFileSync('chmod', ['-R', 'a=rX', folder.path]);
  const user = process.getuid() === 0 ? { uid: image.uid, gid: image.gid } : {};
  const programs = [];

  function onLoopback(text) {
    return text.replace(/(?<=\w:\/\/(?:[^@/]*@)?)[\w.:]+(?=\/|$)/, (host) => {
      if (!hosts.has(host)) throw new Error(`Nothing in the deployment listens at ${host}`);
      return `127.0.0.1:${hosts.get(host)}`;
    });
  }

  function exec(name, args, environment = {}) {
    const variables = Object.entries({ ...image.variables, ...environment }).map(([key, value]) => [
      key,
      onLoopback(value),
    ]);
    const env = { ...Object.fromEntries(variables), HOST: '127.0.0.1', [`${name.toUpperCase()}_PORT`]: ports[name] };
    const program = runProgram(node, args.map(onLoopback), { env, cwd: join(folder.path, name), ...user });
    programs.push(program);
    return program;
  }

  return {
    urlOf: (name) => `http://127.0.0.1:${ports[name]}`,
    /** Runs Node in a service's folder. */
    exec,
    /** Runs the image's entry point. */
    run: (name, environment, args = []) => exec(name, [...entryArgs, ...args], environment),
    async remove() {
      for (const { child } of programs) child.kill('SIGKILL');
      await Promise.all(programs.map(({ exited }) => exited));
      execFileSync('chmod', ['-R', 'u+w', folder.path]);
      folder.remove();
    },
  };
}
