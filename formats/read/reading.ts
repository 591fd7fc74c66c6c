import { extname } from 'node:path';
import { type ErrorCode, FdbError } from '../../src/errors/fdb-error.js';
import { LIMITS } from '../../src/errors/limits.js';
import { defaultMemoryLimit } from '../../src/errors/memory-budget.js';
import { type ReadOptions, unusedFlags } from './options.js';
import { counted, mebibytes, withoutControls } from './wording.js';

/** What every stage of reading one file shares: its name, the options, the notices and the memory taken. */
export class Reading {
  readonly options: ReadOptions;
  /** How messages name the file. */
  readonly label: string;
  /** In lower case, with no dot, and looking through `.gz`. */
  readonly extension: string;
  readonly notices: string[] = [];
  readonly memoryLimit: number;
  private memoryTaken = 0;

  constructor(label: string, options: ReadOptions) {
    this.label = withoutControls(label);
    this.extension = extname(label.toLowerCase().replace(/\.(gz|gzip|bgz)$/, '')).slice(1);
    this.options = options;
    this.memoryLimit = options.memoryLimit ?? defaultMemoryLimit();
  }

  notice(message: string): void {
    this.notices.push(`${this.label}: ${message}`);
  }

  /** One command may import files of several formats, so a flag that means nothing for this one is no error. */
  noticeUnusedOptions(format: Parameters<typeof unusedFlags>[1]): void {
    const flags = unusedFlags(this.options, format);
    if (flags.length > 0) this.notice(`a ${format} file has no use for ${flags.join(', ')}.`);
  }

  /** `place` is such as `line 4`. */
  error(place: string | null, message: string, code: ErrorCode = 'BAD_INPUT', cause?: unknown): FdbError {
    return new FdbError(code, `${this.label}${place === null ? '' : `, ${place}`}: ${message}`, { cause });
  }

  /** Call before making an array that is kept. Negative bytes give memory back. */
  claim(bytes: number): void {
    this.memoryTaken += bytes;
    if (this.memoryTaken <= this.memoryLimit) return;
    throw this.error(
      null,
      `the table does not fit in the memory budget of ${mebibytes(this.memoryLimit)}. ` +
        'Split the file, or raise the budget with --memory-limit.',
      'OUT_OF_MEMORY',
    );
  }

  /** A copy of `array` with room for at least `length` entries. */
  grown(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
    const room = Math.max(length, Math.min(2 * array.length, 2 ** 31));
    this.claim(4 * (room - array.length));
    const copy = new Int32Array(room);
    copy.set(array);
    return copy;
  }

  tooManyColumns(place: string | null): FdbError {
    const message = `there are more than ${counted(LIMITS.columns, 'column')}, which is the limit. Leave some out.`;
    return this.error(place, message, 'LIMIT_EXCEEDED');
  }

  tooManyRows(): FdbError {
    const message = `there are more than ${counted(LIMITS.entries, 'row')}, which is the limit. Split the file.`;
    return this.error(null, message, 'LIMIT_EXCEEDED');
  }

  tooDeep(place: string, limit: number): FdbError {
    return this.error(
      place,
      `a value is nested more than ${limit} deep, which is the limit. Flatten it.`,
      'LIMIT_EXCEEDED',
    );
  }

  fieldTooLong(place: string): FdbError {
    const message = `a field is longer than ${mebibytes(LIMITS.fieldBytes)}, which is the limit. Shorten it or leave it out.`;
    return this.error(place, message, 'LIMIT_EXCEEDED');
  }
}
