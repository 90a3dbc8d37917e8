import { Api } from './api.js';
import { askPassword } from './ask-password.js';
import { readOptions, USAGE } from './options.js';
import { progressReporter } from './progress.js';
import { seed } from './seed.js';

try {
  const options = readOptions(process.argv.slice(2), process.env);
  if (options === 'help') console.log(USAGE);
  else {
    const { urls, username, password = await askPassword(username) } = options;
    const api = await Api.signIn(urls, { username, password });
    const tallies = await seed(api, options, progressReporter(options.size));
    await api.signOut();
    for (const [kind, { created, kept }] of Object.entries(tallies))
      console.log(`${kind}: ${created} created, ${kept} already there`);
  }
} catch (error) {
  console.error(`Could not seed. ${error instanceof Error ? error.message : String(error)}`);
  // Requests that are still under way would keep the process alive.
  process.exit(1);
}
