import { createRequire } from 'node:module';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { check, type CheckOptions } from './commands/check.js';
import { generate, type GenerateOptions } from './commands/generate.js';
import { importModules, type ImportOptions } from './commands/import.js';
import { init, type InitOptions } from './commands/init.js';
import { migrate, type MigrateOptions } from './commands/migrate.js';
import { render, type RenderOptions } from './commands/render.js';
import { run, type RunOptions } from './commands/run.js';
import { types, type TypesOptions } from './commands/types.js';
import { watchTypes } from './commands/watch-types.js';
import type { ProjectOptions } from './project/project.js';
import type { Terminal } from './terminal.js';

const { version } = createRequire(import.meta.url)('tybatis/package.json') as { version: string };

const paramsHelp = 'the parameters as JSON, or @FILE';
const filesHelp = 'more mappers, as with --mappers';
const jsonHelp = 'report as JSON';

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function collectPairs(pair: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const at = pair.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return { ...earlier, [pair.slice(0, at)]: pair.slice(at + 1) };
}

/** A shell turns `--mappers *.xml` into one option and many arguments. */
function withFiles<Options extends ProjectOptions>(options: Options, files: readonly string[]): Options {
  return files.length === 0 ? options : { ...options, mappers: [...(options.mappers ?? []), ...files] };
}

function withDatabase(command: Command): Command {
  return command
    .option('-c, --config <file>', 'tybatis.config.ts, .js or .json, or a mybatis-config.xml')
    .option('-d, --datasource <name>', 'one datasource of the config file')
    .option('-u, --url <url>', 'mysql://user:password@host/database, postgres://... or sqlite:path; also TYBATIS_URL');
}

function withSettings(command: Command): Command {
  return withDatabase(command).option('--setting <name=value>', 'a setting; repeatable', collectPairs);
}

function withMappers(command: Command): Command {
  return withSettings(command)
    .option('-m, --mappers <glob>', 'XML files, folders, or modules that export mappers; repeatable', collect)
    .option('--variable <name=value>', 'replaces ${name} in the mappers; repeatable', collectPairs)
    .option('--database-id <id>', 'chooses among statements that have a databaseId');
}

/** `report` is told whether the command succeeded. */
export function createProgram(terminal: Terminal, report: (ok: boolean) => void): Command {
  const program = new Command('tybatis')
    .description('Checks, types, runs and generates tybatis mappers.')
    .version(version, '-v, --version')
    .exitOverride()
    .configureOutput({ writeOut: terminal.out, writeErr: terminal.err })
    .showHelpAfterError('(--help lists the options)');

  program
    .command('init')
    .description('start a project here: a config, a migration, a mapper, its types and a test')
    .option('-u, --url <url>', 'the database; also TYBATIS_URL (default: sqlite:app.db)')
    .option('--json', jsonHelp)
    .action(async (options: InitOptions) => report(await init(options, terminal)));

  withMappers(program.command('check').argument('[files...]', filesHelp))
    .description('report the faults of the mappers; with a database, have it prepare every branch')
    .addOption(new Option('--offline', 'use no database, even if the config file names one').conflicts('url'))
    .option('--ignore <rule>', 'leave out a kind of warning; repeatable', collect)
    .option('--strict', 'fail on warnings too')
    .option('--all', 'list every warning, however often it repeats')
    .option('--json', jsonHelp)
    .action(async (files: string[], options: CheckOptions) => report(await check(withFiles(options, files), terminal)));

  withMappers(program.command('types').argument('[files...]', filesHelp))
    .description("print or write the TypeScript types of the statements' parameters and results")
    .option('-o, --out <file>', 'the file to write; - prints')
    .option('--check', 'write nothing, and fail if the file is out of date')
    .addOption(
      new Option('-w, --watch', 'write again when a mapper, the config or the schema changes').conflicts([
        'check',
        'json',
      ]),
    )
    .option('--json', jsonHelp)
    .action(async (files: string[], options: TypesOptions) => {
      report(await (options.watch ? watchTypes : types)(withFiles(options, files), terminal));
    });

  withMappers(program.command('render'))
    .description('show the SQL and values that a call would send')
    .argument('<id>', "the statement's id")
    .option('-p, --params <json>', paramsHelp)
    .option('--json', jsonHelp)
    .action(async (id: string, options: RenderOptions) => report(await render(id, options, terminal)));

  withMappers(program.command('run'))
    .description('run a statement, and print its rows or its row count as JSON')
    .argument('<id>', "the statement's id")
    .option('-p, --params <json>', paramsHelp)
    .option('--one', 'print the only row, or null, instead of a list')
    .option('--rollback', 'undo what the statement changed')
    .option('--json', 'report a failure as JSON too')
    .action(async (id: string, options: RunOptions) => report(await run(id, options, terminal)));

  withSettings(program.command('generate'))
    .description('write a CRUD mapper for each table, and their types')
    .argument('[tables...]', 'default: all')
    .option('-t, --table <name>', 'the same as naming it; repeatable', collect)
    .option('-o, --out <folder>', 'where the mappers go', 'mappers')
    .option('--types <file>', 'where the types go (default: statements.ts beside the mappers)')
    .addOption(new Option('--table-methods', 'write TypeScript with tableMethods in place of XML').conflicts('types'))
    .option('--force', 'overwrite files that exist')
    .option('--json', jsonHelp)
    .action(async (tables: string[], options: GenerateOptions) => report(await generate(tables, options, terminal)));

  program
    .command('import')
    .description("write a Java application's mappers, models and settings as TypeScript")
    .argument('<folders...>', 'Java modules, or a folder that holds them')
    .requiredOption('-o, --out <folder>', 'where the TypeScript and the copies of the XML go')
    .option('--profile <name>', "a Spring profile to use in place of the settings' active ones; repeatable", collect)
    .option('--json', jsonHelp)
    .action(async (folders: string[], options: ImportOptions) =>
      report(await importModules(folders, options, terminal)),
    );

  withDatabase(program.command('migrate'))
    .description('apply the pending migrations, and show the status of all')
    .addArgument(new Argument('[action]', 'status changes nothing').choices(['up', 'status']).default('up'))
    .option('--migrations <folder>', 'the folder of 001-name.sql files (default: migrations)')
    .option('--resume', 'go on with a migration that failed halfway')
    .option('--json', jsonHelp)
    .action(async (action: string, options: MigrateOptions) => {
      report(await migrate({ ...options, status: action === 'status' }, terminal));
    });

  return program;
}
