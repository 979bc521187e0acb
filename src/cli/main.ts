import { reportFailure } from './output';
import { createProgram } from './program';

// A reader such as `head` may stop before the output does.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

void createProgram()
  .parseAsync()
  .catch((error: unknown) => reportFailure(error, process.argv.includes('--json')))
  // A user's handlers may hold connections open, so the end is not left to the event loop.
  .finally(() => process.stdout.write('', () => process.stderr.write('', () => process.exit())));
