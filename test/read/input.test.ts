import { createReadStream } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { readTable } from '../../formats/read/read-table.js';
import { tableNameOf } from '../../formats/read/table-name.js';
import { LIMITS } from '../../src/errors/limits.js';
import { long, scratch } from '../support/scratch.js';
import { fileOf, plain, read, refusal } from './support.js';

const latin1 = (text) => Buffer.from(text, 'latin1');

describe('sources', () => {
  test('a stream may come a byte at a time', async () => {
    const bytes = gzipSync(iconv.encode('\ufeffa\tb\r\n😀\t1\r\n', 'utf-16le'));
    expect(plain(await readTable(Readable.from([...bytes].map((byte) => Uint8Array.of(byte))))).rows).toEqual([
      ['😀', 1],
    ]);
  });

  test('gzip members follow one another, and damage is refused', async () => {
    const bytes = Buffer.concat([gzipSync('a\n1\n'), gzipSync('2\n')]);
    expect((await read(bytes)).rows).toEqual([[1], [2]]);
    expect(await refusal(read(bytes.subarray(0, -3)))).toContain('cut short');
    expect(await refusal(read(bytes.with(-6, bytes.at(-6) ^ 1)))).toContain('damaged');
  });

  test('what cannot be opened', async () => {
    expect(await refusal(readTable(`${scratch()}/none.csv`))).toMatch(/^FILE_NOT_FOUND: .*none.csv/);
    expect(await refusal(readTable(createReadStream(`${scratch()}/none.csv`)))).toMatch(/^FILE_NOT_FOUND/);
    expect(await refusal(readTable(scratch()))).toContain('directory');
    expect(await refusal(readTable(42))).toMatch(/^BAD_OPTION/);
    expect(await refusal(readTable(Readable.from([{ a: 1 }])))).toContain('Store.import');
  });

  test('progress and notices are reported', async () => {
    const seen = [];
    const table = await readTable(fileOf('x.csv', 'a;b\n1;2\n'), {
      onProgress: (at) => seen.push(at),
      onNotice: (line) => seen.push(line),
    });
    expect(seen).toEqual([expect.objectContaining({ done: 8, total: 8, unit: 'bytes' }), table.notices[0]]);
  });

  test('a signal stops a stream that is waiting', async () => {
    const stream = new PassThrough();
    stream.write(gzipSync('a\n1\n').subarray(0, 12));
    expect(await refusal(readTable(stream, { signal: AbortSignal.timeout(20) }))).toMatch(/^ABORTED/);
    expect(stream.destroyed).toBe(true);
    expect(await refusal(read('a\n1\n', { signal: AbortSignal.abort() }))).toMatch(/^ABORTED/);
  });
});

test.each([
  [{ delimeter: ';' }, 'Did you mean "delimiter"'],
  [{ type: { a: 'interger' } }, 'Did you mean "integer"'],
  [{ columns: 'a,b' }, '--columns'],
  [{ columns: ['a', 'A'] }, 'twice'],
  [{ skip: -1 }, '--skip'],
  [{ format: 'nested-json' }, '--format'],
  [{ encoding: 'klingon' }, '--encoding'],
  [{ dateFormat: 'DD/MM/YYYY' }, 'strptime'],
  [{ dateFormat: '%Y %Q' }, '%Q'],
])('the option %j is refused', async (options, message) => {
  expect(await refusal(read('a\n1\n', options))).toMatch(new RegExp(`^BAD_OPTION: .*${message}`));
});

test("import's own options are tolerated", async () => {
  expect((await read('a\n1\n', { name: 't', replace: true, ftree: 'a', noDiscover: true })).rows).toEqual([[1]]);
});

describe('encodings', () => {
  test.each([
    ['windows-1252', ['Søren', 'Hélène', 'São Paulo', 'Müller', '20 °C', '£5', '“so” – 3 m²']],
    ['windows-1252', ['é']],
    ['windows-1250', ['Łódź', 'Gdańsk', 'Wrocław', 'Białystok', 'Częstochowa']],
    ['windows-1251', ['Москва', 'Санкт-Петербург', 'Новосибирск', 'это очень большой город на реке']],
    ['shift_jis', ['東京都の人口です', 'おおさか', 'これは日本語のテキストです']],
    ['gbk', ['北京是中国的首都', '上海是一个大城市', '我们在这里工作']],
    ['euc-kr', ['서울은 한국의 수도입니다', '부산', '이것은 한국어 문장입니다']],
    ['cp850', ['Müller', 'Köln', 'Straße', 'Gärtner']],
  ])('%s is detected, with a notice', async (encoding, values) => {
    const { rows, notices } = await read(iconv.encode(`a\n${values.join('\n')}\n`, encoding));
    expect(rows.flat()).toEqual(values);
    expect(notices).toContain('--encoding');
  });

  test('an unclear code page is refused until --encoding names it', async () => {
    const bytes = iconv.encode('a\nШифр\n', 'windows-1251');
    expect(await refusal(read(bytes))).toContain('--encoding');
    expect(await read(bytes, { encoding: 'cp1251' })).toMatchObject({ rows: [['Шифр']], notices: '' });
  });

  test('the first accent may come late', async () => {
    const chunks = ['a\n', ...Array(12).fill(`${'x'.repeat(999)}\n`.repeat(100)), 'caf\xe9\n'].map(latin1);
    expect(plain(await readTable(Readable.from(chunks))).rows.at(-1)).toEqual(['café']);
  });

  test('bytes that do not decode are refused with their line', async () => {
    expect(await refusal(read(Buffer.concat([Buffer.from('a\né\nü\n'), latin1('\xe9\n')])))).toMatch(
      /line 4.*--encoding/,
    );
    expect(await refusal(read(latin1('a\n\xe9\n'), { encoding: 'utf8' }))).toContain('line 2');
    expect(await refusal(read(Buffer.from('\ufeffa\nb\n\ud800\n', 'utf16le')))).toContain('line 3');
    expect(await refusal(read(Buffer.from('\ufeffa\nb\nc', 'utf16le').subarray(0, -1)))).toContain('line 3');
  });

  test('zero bytes in values do not make a file UTF-16', async () => {
    expect((await read('a\n\0\n\0\n')).rows).toEqual([['\0'], ['\0']]);
  });
});

test.each([
  ['PK\x03\x04\x14\0\0\0[Content_Types].xml\0xl/workbook.xml', 'an Excel workbook'],
  ['PK\x03\x04\x14\0\0\0data.csv', 'a zip archive'],
  ['\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1', 'an Excel workbook'],
  ['SQLite format 3\0', 'an SQLite database'],
  ['\x28\xb5\x2f\xfd\0', 'a Zstandard'],
  ['BZh91AY&SY', 'a bzip2 file'],
  [`${'a.csv'.padEnd(257, '\0')}ustar\0`, 'a tar archive'],
  ['%PDF-1.7\n', 'a PDF'],
  ['<!DOCTYPE html>\n<html>', 'an HTML page'],
  ['<?xml version="1.0"?>', 'an XML document'],
  ['version https://git-lfs.github.com/spec/v1\n', 'a Git LFS pointer'],
  ['\x02\0\0\x90\xff\x03\0\0', 'a binary file'],
])('%j is named as %s, gzipped or not', async (content, name) => {
  expect(await refusal(read(latin1(content)))).toContain(`this is ${name}`);
  expect(await refusal(read(gzipSync(latin1(content))))).toContain(`this is ${name}`);
});

test.each(['PAR1', 'PK', 'BZh9', 'ORC', '[id]', '{x}', '<b>'])('a header may start with %s', async (name) => {
  expect((await read(`${name},b\n1,2\n`, { as: 'data' })).names).toEqual([name, 'b']);
});

describe('limits', () => {
  const endless = (start, filler) =>
    Readable.from(
      (function* () {
        yield start;
        for (const chunk = Buffer.alloc(2 ** 20, filler); ; ) yield chunk;
      })(),
    );

  test('columns', async () => {
    const header = (count) => Array.from({ length: count }, (_, i) => `c${i}`).join(',');
    expect((await read(header(LIMITS.columns))).names).toHaveLength(LIMITS.columns);
    expect(await refusal(read(header(LIMITS.columns + 1)))).toMatch(/^LIMIT_EXCEEDED.*2,000 columns/);
  });

  test.runIf(long)('a row with no end', async () => {
    expect(await refusal(readTable(endless('a,b\n1,', 'x')))).toMatch(/^LIMIT_EXCEEDED.*line 2/);
  });

  test.runIf(long)('an unclosed quote stops at the limit for a field', async () => {
    expect(await refusal(readTable(endless('a,b\n1,"', 'x\n')))).toMatch(/^LIMIT_EXCEEDED.*line 2.*64 MiB/);
  });

  test('memory', async () => {
    expect(await refusal(readTable(endless('a\n', 'x\n'), { memoryLimit: 2 ** 20 }))).toMatch(
      /^OUT_OF_MEMORY.*--memory-limit/,
    );
  });
});

test('text from a file cannot drive the terminal through a message', async () => {
  const message = await refusal(read('a\x1b[2J\n\x1b[31m\x9b\n', { type: { 'a\x1b[2J': 'integer' }, as: '\x1b.csv' }));
  expect(message).not.toMatch(/\p{Cc}/u);
});

test.each([
  ['data/gene.csv.gz', 'gene'],
  ['routes.dat', 'routes'],
  ['x.msgpack-rows.gz', 'x'],
  ['x.snappy.parquet', 'x'],
  ['sales.2021.CSV', 'sales.2021'],
  ['shop.item.csv', 'shop.item'],
  ['plain', 'plain'],
  ['.csv', '.csv'],
])('%s gives the table %s', (path, name) => expect(tableNameOf(path)).toBe(name));
