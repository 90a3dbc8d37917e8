import { defaultDialect, tokenize, type Dialect } from '@tybatis/mapper/tooling';
import { readParams, toJson } from '../json-values.js';
import { connect, hasDatabase } from '../project/datasource.js';
import { findStatement, openFactory } from '../project/open-statement.js';
import { readProject, type ProjectOptions } from '../project/project.js';
import { printJson, type Terminal } from '../terminal.js';

export interface RenderOptions extends ProjectOptions {
  readonly params?: string;
  readonly json?: boolean;
}

/** Takes out the blank lines and the indentation that the XML leaves between tokens. */
function tidySql(sql: string, dialect: Dialect): string {
  const { tokens, isCertain } = tokenize(sql, dialect);
  if (!isCertain) return sql;
  const tidy = (gap: string): string => gap.replaceAll(/\s+/g, (space) => (space.includes('\n') ? '\n' : ' '));
  const pieces = tokens.map(
    ({ start, end }, at) => tidy(sql.slice(tokens[at - 1]?.end ?? 0, start)) + sql.slice(start, end),
  );
  return pieces.join('') + tidy(sql.slice(tokens.at(-1)?.end ?? 0));
}

export async function render(id: string, options: RenderOptions, terminal: Terminal): Promise<boolean> {
  const params = await readParams(options.params, terminal);
  const { config, statement } = await findStatement(id, await readProject(options, terminal));
  // The datasource only tells the dialect, and is never connected to.
  const dataSource = hasDatabase(config) ? await connect(config, true) : undefined;
  const db = await openFactory(config, dataSource, terminal);
  try {
    const rendered = db.render(statement.id, params);
    const values = await toJson(rendered.values);
    if (options.json) printJson(terminal, { sql: rendered.sql, values });
    else
      terminal.out(
        `${tidySql(rendered.sql, dataSource?.sqlDialect ?? defaultDialect)}\n-- values: ${JSON.stringify(values)}\n`,
      );
    return true;
  } finally {
    await db.close();
  }
}
