import { html } from './dom.js';
import { count, type Format } from './formats.js';
import type { Column } from './sortable-table.js';

export function nameColumn<Key extends string>(title: string, key: Key): Column<Record<Key, string>> {
  return { title, key, isText: true, show: (row) => html('b', {}, row[key]) };
}

export function figure<Key extends string>(
  title: string,
  key: Key,
  format: Format,
): Column<Record<Key, number | null>> {
  return { title, key, show: (row) => format(row[key]) };
}

/** A count that stands out unless it is 0. */
export function alarm<Key extends string>(title: string, key: Key): Column<Record<Key, number>> {
  return { title, key, show: (row) => html('span', row[key] ? { class: 'bad' } : {}, count(row[key])) };
}
