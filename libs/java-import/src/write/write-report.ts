import type { Note, Topic } from '../notes.js';

export const reportName = 'NOT-MOVED.md';

/** The most pressing first. */
const headings: Record<Topic, string> = {
  source: 'Sources',
  interceptor: 'Interceptors',
  setting: 'Settings',
  handler: 'Type handlers',
  table: 'Tables',
  method: 'Methods of mappers',
  model: 'Models',
};

export function reportOf(notes: readonly Note[]): string {
  const sections = Object.entries(headings).flatMap(([topic, heading]) => {
    const lines = notes
      .filter((note) => note.topic === topic)
      .map(({ file, line, message }) => `- ${file}:${line}: ${message.replaceAll(/\s*\n\s*/g, ' ')}`);
    return lines.length > 0 ? [`## ${heading}`, lines.join('\n')] : [];
  });
  const opening =
    notes.length > 0
      ? '`tybatis import` could not move these parts of the Java sources, or not exactly. Each line says what to do.'
      : '`tybatis import` moved all that it found.';
  return `${['# Not moved', opening, ...sections].join('\n\n')}\n`;
}
