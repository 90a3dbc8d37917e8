// Each contender runs in a process of its own, so that it pays for its own garbage and shares no compiled code.
import { commands, type Commands } from './commands.js';

const byName = commands as Record<keyof Commands, (...args: unknown[]) => Promise<unknown>>;

process.on('message', ([name, ...args]: [keyof Commands, ...unknown[]]) => {
  // A failure ends the process, which the harness reports.
  void byName[name](...args).then((result) => process.send?.({ result }));
});
process.on('disconnect', () => process.exit());
