import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { writeResult } from '../../formats/write/write-result.js';
import { bundle, scratch } from '../support/scratch.js';
import { bytesOf, collector, productOf, resultOf, upTo } from './results.js';

const small = resultOf(['a'], [[1], [2]]);
const SMALL_CSV = 'a\n1\n2\n';
/** Several chunks. */
const large = productOf({ a: upTo(600), b: upTo(600) });
const failure = (code, text) => ({ code, message: expect.stringContaining(text) });
const textAt = (path) => fs.readFileSync(path, 'utf8');

describe('files', () => {
  test('take their format from the extension, and gzip from .gz', async () => {
    const directory = scratch();
    const path = join(directory, 'rows.NDJSON.gz');
    const summary = await writeResult(large, path);
    expect(gunzipSync(fs.readFileSync(path)).equals(await bytesOf(large, { format: 'jsonl' }))).toBe(true);
    expect(summary).toEqual({ rows: 360_000n, bytes: fs.statSync(path).size, notices: [] });
    await writeResult(small, join(directory, 'rows.json'), { format: 'csv' });
    expect(textAt(join(directory, 'rows.json'))).toBe(SMALL_CSV);
    expect(fs.readdirSync(directory).sort()).toEqual(['rows.NDJSON.gz', 'rows.json']);
  });

  test('of an unknown extension hold csv, and a notice says so', async () => {
    const path = join(scratch(), 'rows.xlsx');
    expect((await writeResult(small, path)).notices).toEqual([expect.stringMatching(/\.xlsx.*holds csv/)]);
    expect(textAt(path)).toBe(SMALL_CSV);
  });

  test('keep their old content until the new is complete, and their permissions after', async () => {
    const path = join(scratch(), 'rows.csv');
    fs.writeFileSync(path, 'old');
    fs.chmodSync(path, 0o640);
    const seen = [];
    await writeResult(large, path, { onProgress: () => seen.push(textAt(path)) });
    expect(seen.length).toBeGreaterThan(3);
    expect(new Set(seen)).toEqual(new Set(['old']));
    expect(fs.readFileSync(path).equals(await bytesOf(large))).toBe(true);
    expect(fs.statSync(path).mode & 0o777).toBe(0o640);
  });

  test.each(['rows.csv', 'rows.csv.gz', 'rows.parquet'])('an aborted %s leaves nothing', async (name) => {
    const directory = scratch();
    const control = new AbortController();
    const options = { signal: control.signal, onProgress: () => control.abort() };
    await expect(writeResult(large, join(directory, name), options)).rejects.toMatchObject({ code: 'ABORTED' });
    expect(fs.readdirSync(directory)).toEqual([]);
  });

  test('a bad path is explained', async () => {
    const directory = scratch();
    fs.writeFileSync(join(directory, 'file'), '');
    fs.symlinkSync('loop', join(directory, 'loop'));
    const reasons = {
      'missing/rows.csv': 'directory does not exist',
      'file/rows.csv': 'not a directory',
      '.': 'it is a directory',
      'new/': 'it is a directory',
      loop: 'form a loop',
    };
    for (const [path, reason] of Object.entries(reasons)) {
      await expect(writeResult(small, `${directory}/${path}`)).rejects.toMatchObject(failure('IO_ERROR', reason));
    }
    expect(fs.readdirSync(directory).sort()).toEqual(['file', 'loop']);
  });

  test('a symbolic link stays one, even before its target exists', async () => {
    const directory = scratch();
    fs.mkdirSync(join(directory, 'real'));
    fs.symlinkSync('real/target', join(directory, 'link.csv'));
    for (const result of [large, small]) await writeResult(result, join(directory, 'link.csv'));
    expect(fs.lstatSync(join(directory, 'link.csv')).isSymbolicLink()).toBe(true);
    expect(textAt(join(directory, 'real/target'))).toBe(SMALL_CSV);
  });
});

describe('streams', () => {
  test('are left open, with no listener of ours', async () => {
    const stream = collector();
    for (const _ of upTo(2)) expect((await writeResult(small, stream)).bytes).toBe(SMALL_CSV.length);
    expect(stream.bytes().toString()).toBe(SMALL_CSV + SMALL_CSV);
    expect([stream.writableEnded, stream.listenerCount('error'), stream.listenerCount('close')]).toEqual([false, 0, 0]);
  });

  test('that are slow hold one chunk at a time', async () => {
    const queued = [];
    const stream = new Writable({
      write(chunk, _, done) {
        setTimeout(() => {
          queued.push(this.writableLength - chunk.length);
          done();
        }, 10);
      },
    });
    await writeResult(large, stream);
    expect(queued.length).toBeGreaterThan(3);
    expect(Math.max(...queued)).toBe(0);
  });

  test('that stall can be aborted or destroyed', async () => {
    const stalled = () => new Writable({ write() {} });
    const signal = AbortSignal.timeout(30);
    await expect(writeResult(large, stalled(), { signal })).rejects.toMatchObject({ code: 'ABORTED' });
    const doomed = stalled();
    setTimeout(() => doomed.destroy(), 30);
    await expect(writeResult(large, doomed)).rejects.toMatchObject(failure('IO_ERROR', 'closed'));
    await expect(writeResult(large, collector().end())).rejects.toMatchObject({ code: 'IO_ERROR' });
  });

  test('that cannot open their file fail the export, not the process', async () => {
    const stream = fs.createWriteStream(join(scratch(), 'missing/rows.csv'));
    await expect(writeResult(small, stream)).rejects.toMatchObject({ code: 'IO_ERROR', cause: { code: 'ENOENT' } });
  });
});

describe.skipIf(process.platform === 'win32')('pipes and descriptors', () => {
  const program = bundle('test/write/export-program.ts');
  const fifo = (name) => {
    const path = join(scratch(), name);
    execFileSync('mkfifo', [path]);
    return path;
  };

  test('a named pipe is written through, once it has a reader', async () => {
    const path = fifo('pipe');
    const writing = writeResult(large, path);
    await new Promise((resolve) => setTimeout(resolve, 50));
    expect((await readFile(path)).equals(await bytesOf(large))).toBe(true);
    await writing;
    expect(fs.statSync(path).isFIFO()).toBe(true);
    await expect(writeResult(small, path, { signal: AbortSignal.timeout(30) })).rejects.toMatchObject({
      code: 'ABORTED',
    });
  });

  test.each(['pipe.csv', 'pipe.csv.gz'])('a reader that leaves %s shows as EPIPE', async (name) => {
    const path = fifo(name);
    const reader = once(spawn('head', ['-c', '10', path], { stdio: 'ignore' }), 'exit');
    await expect(writeResult(large, path)).rejects.toMatchObject({ code: 'IO_ERROR', cause: { code: 'EPIPE' } });
    await reader;
  });

  test('/dev/stdout and /dev/fd/3 add to the file behind them', () => {
    const path = join(scratch(), 'log');
    fs.writeFileSync(path, 'before\n');
    const log = fs.openSync(path, 'a');
    spawnSync(process.execPath, [program, '/dev/stdout'], { stdio: ['ignore', log, 'inherit'] });
    spawnSync(process.execPath, [program, '/dev/fd/3'], { stdio: ['ignore', 'ignore', 'inherit', log] });
    fs.closeSync(log);
    expect(textAt(path)).toBe(`before\n${SMALL_CSV}${SMALL_CSV}`);
  });

  test('a process that exits in the middle leaves nothing', () => {
    const directory = scratch();
    expect(spawnSync(process.execPath, [program, join(directory, 'rows.csv'), 'exit']).status).toBe(7);
    expect(fs.readdirSync(directory)).toEqual([]);
  });
});
