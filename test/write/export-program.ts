// Writes two rows to the path given. With a second argument, it exits after the header.
import { writeResult } from '../../formats/write/write-result.js';
import { resultOf } from './results.js';

const [path, exit] = process.argv.slice(2);
await writeResult(resultOf(['a'], [[1], [2]]), path, { onProgress: () => exit && process.exit(7) });
