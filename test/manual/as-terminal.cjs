// Preloaded into the commands of a page. Output that goes to the test's transcript is treated as an 80-column
// terminal's, and output that the page redirects or pipes is not.
const { fstatSync, statSync } = require('node:fs');

const transcript = statSync(process.env.TRANSCRIPT);
for (const stream of [process.stdout, process.stderr]) {
  const { dev, ino } = fstatSync(stream.fd);
  if (dev === transcript.dev && ino === transcript.ino) Object.assign(stream, { isTTY: true, columns: 80 });
}
