import type { WriteOptions } from '../../formats/write/write-options.js';
import type { Progress, Result } from '../../src/index.js';
import { byteSize, counted } from '../reports/figures.js';
import type { Context } from './context.js';

/** Progress would be mixed up with rows that reach the same terminal, directly or through `head` or `less`. */
const MORE_THAN_A_PAGER_READS = 1_000_000;

/** Writes a result where the output flags say. */
export async function deliver(
  result: Result,
  { output = '-', ...flags }: WriteOptions & { readonly output?: string },
  { screen, control: { signal, onNotice, onProgress }, format }: Context,
): Promise<void> {
  const { writeResult } = await import('../../formats/write/write-result.js');
  screen.progress.reset();
  if (output === '-') {
    const follow = (progress: Progress): void => {
      if (!process.stdout.isTTY && progress.done > MORE_THAN_A_PAGER_READS) onProgress?.(progress);
    };
    await writeResult(result, process.stdout, { format, ...flags, signal, onNotice, onProgress: follow });
    return;
  }
  const { rows, bytes } = await writeResult(result, output, { ...flags, signal, onNotice, onProgress });
  if (process.stderr.isTTY) screen.remark(`Wrote ${counted(rows, 'row')} to ${output} (${byteSize(bytes)}).`);
}
