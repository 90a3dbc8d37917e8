import { join, resolve } from 'node:path';
import type { ImportResult } from '@tybatis/java-import';
import { counted, printJson, shownPath, type Terminal } from '../terminal.js';

export interface ImportOptions {
  readonly out: string;
  readonly profile?: readonly string[];
  readonly json?: boolean;
}

const mostNotesShown = 20;
const progressSteps = 10;
const smallestStep = 200;

function summaryOf(
  { counts, notes, report, written, edited, conflicts }: ImportResult,
  shown: (path: string) => string,
): string[] {
  // Sources that were not read come first, and none is held back.
  const [unread, others] = [
    notes.filter(({ topic }) => topic === 'source'),
    notes.filter(({ topic }) => topic !== 'source'),
  ];
  const listed = [...unread, ...(others.length > mostNotesShown ? [] : others)];
  return [
    ...listed.map(({ file, line, message }) => `${file}:${line}: ${message}`),
    ...edited.map((path) => `${shown(path)} was edited, and is kept.`),
    ...conflicts.map(
      (path) =>
        `${shown(path)} was edited, and is kept although the import has changed. Move it aside and import again to see how.`,
    ),
    `Imported ${counted(counts.mappers, 'mapper')} (${counts.tables} with table methods), ${counted(counts.classes, 'type')} and ${counted(counts.xmlFiles, 'XML file')}; wrote ${counted(written.length, 'file')}.`,
    `${counted(counts.movedMethods, 'method')} moved, ${counts.unmovedMethods} not moved.`,
    ...(notes.length > 0
      ? [`Read ${shown(report)}: it has ${counted(notes.length, 'note')}, each with what to do.`]
      : []),
  ];
}

/** Fails only if a file could not be brought up to date. */
export async function importModules(
  folders: readonly string[],
  options: ImportOptions,
  terminal: Terminal,
): Promise<boolean> {
  // The parser is loaded for this command alone.
  const { importJava } = await import('@tybatis/java-import');
  const out = resolve(terminal.cwd, options.out);
  const result = await importJava({
    folders: folders.map((folder) => resolve(terminal.cwd, folder)),
    out,
    profiles: options.profile,
    progress(done, total) {
      const step = Math.max(smallestStep, Math.ceil(total / progressSteps));
      if (done % step === 0 || done === total) terminal.err(`Read ${done} of ${counted(total, 'source')}\n`);
    },
  });
  const ok = result.conflicts.length === 0;
  if (options.json) printJson(terminal, { ok, ...result });
  else terminal.out(`${summaryOf(result, (path) => shownPath(terminal, join(out, path))).join('\n')}\n`);
  return ok;
}
