import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { FaultList } from '../../read/fault-list.js';
import { statsOf } from '../../read/find-files.js';
import type { Element } from '../../read/xml/parse-document.js';

/** Where a Maven or Gradle project, or a folder copied out of one, has the resources of this configuration. */
export function defaultRoots(configFile: string): string[] {
  const folder = dirname(resolve(configFile));
  let resources = folder;
  while (basename(resources) !== 'resources' && resources !== dirname(resources)) resources = dirname(resources);
  const isProject = basename(resources) === 'resources';
  const roots = isProject ? [resources, join(dirname(resources), 'java'), folder] : [folder, dirname(folder)];
  return [...new Set([...roots, process.cwd()])];
}

/** To Java, `file:conf/a.xml` is relative to the working folder. The URL standard would root it. */
function pathOfUrl(url: string): string {
  const relative = /^file:(?![/\\]|[a-z]:)(.+)/i.exec(url)?.[1];
  return fileURLToPath(relative === undefined ? url : new URL(relative, pathToFileURL(`${process.cwd()}/`)));
}

/** The folders that stand in for Java's classpath. */
export class Classpath {
  constructor(readonly roots: readonly string[]) {}

  findAll(resource: string): string[] {
    const path = resource.replace(/^classpath\*?:/, '');
    return this.roots.map((root) => join(root, path)).filter((candidate) => statsOf(candidate) !== undefined);
  }

  whyMissing(resource: string): string {
    return `"${resource}" is in none of ${this.roots.join(', ')}; name its folder in the option classpath`;
  }

  /** The file that an element's `resource` or `url` names. Reports one that cannot be had. */
  fileOf({ name, attributes: { resource, url }, location }: Element, faults: FaultList): string | undefined {
    if (resource !== undefined) {
      const [file] = this.findAll(resource);
      if (file === undefined) faults.add(location, `the resource ${this.whyMissing(resource)}`);
      return file;
    }
    if (url === undefined) return undefined;
    try {
      const file = pathOfUrl(url);
      if (statsOf(file)) return file;
      faults.add(location, `there is no file ${file}`);
    } catch {
      faults.add(location, `the url of <${name}> must be a local file: URL; nothing is fetched`);
    }
    return undefined;
  }
}
