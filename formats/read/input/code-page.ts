import type { Reading } from '../reading.js';

/** Picks the code page of text that is not Unicode, and says so in a notice. */
export function guessCodePage(_sample: Buffer, reading: Reading): string {
  const encoding = 'windows-1252';
  reading.notice(`not UTF-8, so read as ${encoding}. Use --encoding.`);
  return encoding;
}
