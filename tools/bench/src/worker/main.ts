// Each contender runs in a process of its own, so that it pays for its own garbage and shares no compiled code.
import { commands, type Commands } from './commands.js';

process.on('message', ([name, ...args]: [keyof Commands, ...unknown[]]) => {
  const command = commands[name] as (...args: unknown[]) => Promise<unknown>;
  // A failure ends the process, which the harness reports.
  void command(...args).then((result) => process.send?.({ result }));
});
process.on('disconnect', () => process.exit());
