import { runCommandLine } from './run-command-line.js';
import { reportFailure } from './session/failure.js';
import { Screen } from './session/screen.js';
import { endEarly, exitIfSignalled, watchSignals } from './session/signals.js';

watchSignals();
process.stderr.on('error', () => {});
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure.
  if (error.code !== 'EPIPE') process.exitCode ??= reportFailure(error, new Screen(true), 'Cannot write the output: ');
  endEarly();
});
process.on('uncaughtException', (error) => process.exit(reportFailure(error, new Screen(true))));

runCommandLine(process.argv.slice(2)).then((status) => {
  exitIfSignalled();
  if (status !== 0) process.exitCode = status;
});
