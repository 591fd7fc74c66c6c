import { readFile } from 'node:fs/promises';
import { addAbortSignal } from 'node:stream';
import { FdbError } from '../../src/errors/fdb-error.js';
import { type Context, claimInput } from '../session/context.js';
import { processEnding } from '../session/signals.js';
import { usageError } from './flag.js';

/** The SQL of a command: its operand, or the content of `--file`. */
export async function readSql(
  operand: string | undefined,
  file: string | undefined,
  context: Context,
): Promise<string> {
  if (file === undefined) {
    if (operand === undefined) {
      throw usageError(
        'SQL is missing, or an argument before it is. Give it last and in quotes, or name its file with --file.',
      );
    }
    if (/^[^\s'"]+\.sql$/i.test(operand))
      throw usageError(`"${operand}" is not SQL. To run a file, use --file ${operand}.`);
    return operand;
  }
  if (operand !== undefined) throw usageError('Both SQL and --file are given. Keep one.');
  if (file !== '-') return decode(await readBytes(file), `"${file}"`);
  claimInput(context);
  const input = addAbortSignal(processEnding, process.stdin);
  return decode(Buffer.concat(await input.toArray()), 'Standard input');
}

/** The commonest slip with --param would otherwise show as a puzzling syntax error. */
export function checkParameters(sql: string, parameters: readonly string[]): void {
  if (parameters.length === 0 || /[$?]/.test(sql)) return;
  throw new FdbError(
    'BAD_PARAMETER',
    'A --param is given, but the SQL has no $1. A shell removes $1 between double quotes: put the SQL in single ones.',
  );
}

async function readBytes(file: string): Promise<Buffer> {
  try {
    return await readFile(file);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT')
      throw new FdbError('FILE_NOT_FOUND', `There is no file "${file}". Check the path after --file.`);
    throw new FdbError('IO_ERROR', `Cannot read "${file}" (${message}). Check the path after --file.`, { cause });
  }
}

function decode(bytes: Buffer, source: string): string {
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new FdbError('BAD_INPUT', `${source} is not UTF-8 text. Save the SQL as UTF-8.`, { cause });
  }
}
