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

  constructor(layers: readonly Layer[], chosen: readonly string[] | undefined, notes: Notes) {
    this.#notes = notes;
    this.all = layers.flatMap(({ profile, properties }) => (profile === undefined ? properties : []));
    const unknown = chosen?.find((name) => !layers.some(({ profile }) => listOf(profile).includes(name)));
    if (unknown !== undefined)
      throw new TybatisError('INVALID_ARGUMENT', `no settings file has the profile "${unknown}"`);
    const named = (key: string): string[] =>
      this.all.filter((each) => each.key === key).flatMap((each) => listOf(this.#filled(each.value)));
    const active = [...named('spring.profiles.include'), ...(chosen ?? named('spring.profiles.active'))];
    const profiles = (active.length > 0 ? active : ['default']).flatMap((name) => [
      name,
      ...named(`spring.profiles.group.${relaxed(name)}`),
    ]);
    const activeLayers = profiles.flatMap((name) => layers.filter(({ profile }) => listOf(profile).includes(name)));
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

  #filled(value: string): string {
    let text = value;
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
