/**
 * The comments with which other migration tools divide a file: those of dbmate, goose, sql-migrate, MyBatis Migrations
 * and dbdeploy, Play, node-pg-migrate and tern.
 */
function marker(words: string): string {
  return String.raw`(?:--|#)[-# \t]*(?:migrate:[ \t]*(?:${words})|\+(?:goose|migrate)[ \t]+(?:${words})|(?:\/\/[ \t]*)?@(?:${words})|!(?:${words})s)\b`;
}

/** A comment that holds nothing but the word, which may or may not be meant as a marker. */
function heading(words: string): string {
  return String.raw`(?:--|#)[-#=*+[ \t]*(?:migrat(?:e|ion)[ \t]+)?(?:${words})(?:[ \t]+(?:migration|script|section))?[-#=*:\] \t]*$`;
}

const downMarker = new RegExp(`${marker('down|undo')}|-+ create above / drop below`, 'iy');
const downHeading = new RegExp(heading('down|downgrade|undo|rollback|revert'), 'imy');
const upHeading = heading('up|upgrade');
const upLine = new RegExp(String.raw`^[ \t]*(?:${marker('up')}|${upHeading})`, 'gim');

/** The position of the first line from `from` on that opens an up section, or else the text's length. */
export function nextUpSection(text: string, from: number): number {
  upLine.lastIndex = from;
  return upLine.exec(text)?.index ?? text.length;
}

/** Whether the comment at this position opens a down section. */
export function opensDownSection(text: string, at: number): 'surely' | 'perhaps' | undefined {
  downMarker.lastIndex = downHeading.lastIndex = at;
  if (downMarker.test(text)) return 'surely';
  return downHeading.test(text) ? 'perhaps' : undefined;
}
