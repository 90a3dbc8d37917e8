import { groupBy } from '@tybatis/mapper/tooling';
import { TybatisError } from 'tybatis';
import type { Notes } from '../notes.js';
import { relaxed, type Layer, type Property } from './spring-files.js';

const placeholder = /\$\{([^${}:]+)(?::([^${}]*))?\}/g;
const deepestPlaceholder = 10;

export function listOf(value: string | undefined): string[] {
  return value?.split(/[,;\s]+/).filter(Boolean) ?? [];
}

function moduleOf({ place }: Property): string {
  return place.file.replace(/(?:\/config)?\/[^/]*$/, '');
}

/** Spring's settings as each module sees them under the active profiles. */
export class SpringProperties {
  /** Where several modules set a key, it is here once for each. */
  readonly all: Property[];
  /** What only a profile that is not active sets, with that profile. */
  readonly inactive: (readonly [Property, string])[] = [];
  readonly #notes: Notes;
  readonly #maven: ReadonlyMap<string, string>;

  constructor(
    layers: readonly Layer[],
    chosen: readonly string[] | undefined,
    maven: ReadonlyMap<string, string>,
    notes: Notes,
  ) {
    this.#maven = maven;
    this.#notes = notes;
    this.all = layers.flatMap(({ profile, properties }) => (profile === undefined ? properties : []));
    const unknown = chosen?.find((name) => !layers.some(({ profile }) => listOf(profile).includes(name)));
    if (unknown !== undefined)
      throw new TybatisError('INVALID_ARGUMENT', `no settings file has the profile "${unknown}"`);
    const base = this.all;
    const activeLayers = [...groupBy(layers, ({ properties: [first] }) => first && moduleOf(first))].flatMap(
      ([module, own]) => {
        // A module that names no profile is a library, and runs under those of the others.
        const inModule = base.filter((each) => moduleOf(each) === module);
        const deciding = inModule.some(({ key }) => key === 'spring.profiles.active') ? inModule : base;
        return this.#activeProfiles(deciding, layers, chosen).flatMap((name) =>
          own.filter(({ profile }) => listOf(profile).includes(name)),
        );
      },
    );
    const merged = [...this.all, ...activeLayers.flatMap(({ properties }) => properties)];
    this.all = [...new Map(merged.map((each) => [`${moduleOf(each)} ${each.key}`, each])).values()];
    for (const layer of layers) {
      const { profile, properties } = layer;
      if (profile !== undefined && !activeLayers.includes(layer))
        this.inactive.push(...properties.map((each) => [each, profile] as const));
    }
  }

  /** With placeholders filled in as far as the files tell. */
  matching(key: RegExp): Property[] {
    return this.all.filter((each) => key.test(each.key)).map((each) => ({ ...each, value: this.#filled(each.value) }));
  }

  /** As `matching`, but one whose value the files do not tell is noted and left out. */
  known(key: RegExp): Property[] {
    return this.matching(key).filter(({ name, value, place }) => {
      if (!/\$\{|^@.*@$/.test(value)) return value !== '';
      this.#notes.add('setting', place, `${name} comes from a placeholder that no file fills. Set it in options.ts.`);
      return false;
    });
  }

  #activeProfiles(
    base: readonly Property[],
    layers: readonly Layer[],
    chosen: readonly string[] | undefined,
  ): string[] {
    const named = (properties: readonly Property[], key: string): string[] =>
      properties
        .filter((each) => each.key === `spring.profiles.${key}`)
        .flatMap((each) => listOf(this.#filled(each.value)));
    const active = chosen ?? named(base, 'active');
    const profiles = new Set([...named(base, 'include'), ...(active.length > 0 ? active : ['default'])]);
    for (const name of profiles) {
      const own = layers
        .filter(({ profile }) => listOf(profile).includes(name))
        .flatMap(({ properties }) => properties);
      for (const more of [...named(base, `group.${relaxed(name)}`), ...named(own, 'include')]) profiles.add(more);
    }
    return [...profiles];
  }

  #filled(value: string): string {
    let text = value.replace(/^@([\w.-]+)@$/, (whole, name: string) => this.#maven.get(name) ?? whole);
    for (let depth = 0; depth < deepestPlaceholder && text.includes('${') && text.length < 10_000; depth += 1) {
      text = text.replaceAll(placeholder, (whole, name: string, fallback: string | undefined) => {
        const isSecret = /passw|secret|pwd/i.test(name);
        return (
          (isSecret ? undefined : (this.all.findLast(({ key }) => key === relaxed(name))?.value ?? fallback)) ?? whole
        );
      });
    }
    return text;
  }
}
