import type { WriteOptions } from '../../formats/write/write-options.js';
import type { Result } from '../../src/index.js';
import { byteSize, counted } from '../reports/figures.js';
import type { Context } from './context.js';

/** Writes a result where the output flags say. */
export async function deliver(
  result: Result,
  { output = '-', ...flags }: WriteOptions & { readonly output?: string },
  { screen, control: { signal, onNotice, onProgress }, format }: Context,
): Promise<void> {
  const { writeResult } = await import('../../formats/write/write-result.js');
  screen.progress.reset();
  if (output === '-') {
    // Progress would be mixed up with rows that go to the same terminal.
    const control = { signal, onNotice, onProgress: process.stdout.isTTY ? undefined : onProgress };
    await writeResult(result, process.stdout, { format, ...flags, ...control });
    return;
  }
  const { rows, bytes } = await writeResult(result, output, { ...flags, signal, onNotice, onProgress });
  if (process.stderr.isTTY) screen.remark(`Wrote ${counted(rows, 'row')} to ${output} (${byteSize(bytes)}).`);
}
