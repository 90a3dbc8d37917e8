import { didYouMean } from '../../base/suggest.js';
import type { Plugin } from '../../execute/plugin.js';
import { NameTable, simpleName } from '../../model/values/name-table.js';
import { required } from '../../read/xml/grammar.js';
import { entriesOf, propertiesOf, type ConfigFile } from './config-file.js';

/** By the interceptor's full or simple name: a plugin, a function that makes it from its properties, or null for none. */
export type PluginsByName = Readonly<
  Record<string, Plugin | ((properties: Readonly<Record<string, string>>) => Plugin) | null>
>;

/** `selectPage` does their work. */
const pagingInterceptors = /^com\.github\.pagehelper\.|\.PaginationInterceptor$/;

export function readPlugins(config: ConfigFile, given: PluginsByName): Plugin[] {
  const table = new NameTable(Object.entries(given));
  const plugins: Plugin[] = [];
  const listed = new Set<PluginsByName[string] | undefined>([null]);
  for (const element of entriesOf(config, 'plugins', 'plugin')) {
    const name = required(element, 'interceptor');
    const plugin = table.find(name);
    listed.add(plugin);
    if (typeof plugin === 'function') plugins.push(plugin(Object.fromEntries(propertiesOf(element, config.variables))));
    else if (plugin) plugins.push(plugin);
    else if (plugin === null) continue;
    else if (pagingInterceptors.test(name)) config.ignored.add(`the plugin ${name} (use selectPage)`);
    else {
      // Going on without it could drop a tenant filter.
      const hint = didYouMean(simpleName(name), Object.keys(given));
      config.faults.add(
        element.location,
        `give the plugin ${name} in the option plugins, or null to do without${hint}`,
      );
    }
  }
  for (const [name, plugin] of Object.entries(given)) {
    if (!listed.has(plugin))
      config.faults.add(config.root.location, `the option plugins has "${name}", but no <plugin> names it`);
  }
  // MyBatis wraps each around those before it, while here the first is the outermost.
  return plugins.reverse();
}
