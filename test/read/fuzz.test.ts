import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { encode } from '@msgpack/msgpack';
import { expect, test } from 'vitest';
import { readTable } from '../../formats/read/read-table.js';
import { FdbError } from '../../src/errors/fdb-error.js';
import { random } from '../support/model.js';
import { long, root, scratch } from '../support/scratch.js';
import { plain } from './support.js';

const INPUTS = long ? 100_000 : 400;
const MEMORY_LIMIT = 2 ** 26;
/** Of processor time, for any one input. */
const MOST_SECONDS = 5;

const PIECES = [
  '"',
  '""',
  ',',
  ';',
  '\t',
  ' ',
  '\n',
  '\r',
  '#',
  '\\',
  '\0',
  '\xff',
  '\xff\xfe',
  '\xef\xbb\xbf',
  '\xc2\xa0',
  '{',
  '[',
  ']',
  ':',
  'e9',
  '-',
  '.',
  'sep=',
  'NA',
  '\xff\xff\xff\x7f',
];
const OPTIONS = [
  { columns: ['a', 'b'] },
  { header: false },
  { skip: 1 },
  { noQuotes: true, noTrim: true, keepEmptyRows: true },
  { delimiter: 'whitespace' },
  { delimiter: ',,' },
  { decimalComma: true, null: '1', dateFormat: '%d/%m/%y' },
  { encoding: 'utf-16' },
  ...['integer', 'real', 'date', 'timestamp'].map((type) => ({ columns: ['a', 'b'], header: true, type: { b: type } })),
];
const NAMES = ['x', 'x', 'x.csv', 'x.tsv', 'x.json', 'x.parquet', 'x.msgpack-rows'];

async function originals() {
  const inputs = join(root, 'fixtures/inputs');
  const files = readdirSync(inputs).map((name) => readFileSync(join(inputs, name)));
  const row = { id: 1, t: 'é"', r: -1.5e-7, n: [{ a: null }, true], at: new Date(1e12) };
  const others = [
    JSON.stringify([row, row], null, 1),
    `${JSON.stringify(row)}\n{}\n`,
    Buffer.concat([encode(row), encode(row)]),
    gzipSync('a,b\n1,2\n'),
  ];
  const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  const path = join(scratch(), 'x.parquet');
  for (const setting of [
    'COMPRESSION uncompressed',
    'COMPRESSION uncompressed, PARQUET_VERSION v2',
    'COMPRESSION snappy',
    'COMPRESSION zstd',
  ]) {
    await duckdb.run(
      `COPY (SELECT i, 'x' || nullif(i % 3, 0) AS t, 'y' || i AS u, [i] AS l FROM range(60) t(i)) TO '${path}' (${setting})`,
    );
    others.push(readFileSync(path));
  }
  return [...files, ...others, ...others].map((content) => Buffer.from(content));
}

function mutated(bytes, below) {
  const at = below(bytes.length + 1);
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
  const piece = below(2) ? Buffer.from(PIECES[below(PIECES.length)], 'latin1') : Buffer.of(below(256));
  const ways = [
    [before, piece, after],
    [before, piece, after.subarray(piece.length)],
    [before, piece, after.subarray(piece.length)],
    [before, after.subarray(1 + below(8))],
    [before, after.subarray(0, below(20)), after],
    [before],
  ];
  return Buffer.concat(ways[below(ways.length)]);
}

test(`${INPUTS} mutated files each give a sound table or an FdbError`, async () => {
  const { below } = random(6);
  const files = await originals();
  let tables = 0;
  for (let input = 0; input < INPUTS; input++) {
    let bytes = files[below(files.length)];
    for (let changes = 1 + below(3); changes > 0; changes--) bytes = mutated(bytes, below);
    const options = { ...(below(3) === 0 && OPTIONS[below(OPTIONS.length)]), memoryLimit: MEMORY_LIMIT };
    const stream = Object.assign(Readable.from([bytes]), { path: NAMES[below(NAMES.length)] });
    const what = `${stream.path} ${JSON.stringify(options)} ${bytes.toString('base64')}`;
    const started = process.cpuUsage();
    try {
      const { names, notices } = plain(await readTable(stream, options));
      expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(names.length);
      expect(notices).not.toMatch(/[^\P{Cc}\n]/u);
      tables++;
    } catch (cause) {
      if (!(cause instanceof FdbError) || /\p{Cc}/u.test(cause.message)) throw new Error(what, { cause });
    }
    expect(process.cpuUsage(started).user / 1e6, what).toBeLessThan(MOST_SECONDS);
  }
  expect(tables).toBeGreaterThan(INPUTS / 10);
  expect(tables).toBeLessThan(INPUTS * 0.9);
  expect(process.resourceUsage().maxRSS / 2 ** 20).toBeLessThan(1);
}, 3_600_000);
