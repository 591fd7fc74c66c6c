import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { readTable } from '../../formats/read/read-table.js';
import { root } from '../support/scratch.js';
import { plain, read, refusal } from './support.js';

const inputs = join(root, 'fixtures/inputs');

describe('fixtures/inputs', () => {
  test.each(JSON.parse(readFileSync(join(inputs, 'cases.json'), 'utf8')))('$file', async (expected) => {
    const reading = readTable(join(inputs, expected.file), { columns: expected.flags?.[1].split(',') });
    if (expected.error) {
      expect(await refusal(reading)).toMatch(new RegExp(`^BAD_INPUT: .*${expected.error}`));
      return;
    }
    const { names, types, rows, notices } = plain(await reading);
    expect(types).toEqual(expected.types);
    expect(rows.map((row) => row.map((value) => (value === null ? null : String(value))))).toEqual(expected.rows);
    if (expected.names) expect(names).toEqual(expected.names);
    if (expected.notice) expect(notices).toContain(expected.notice);
  });
});

const grocery = join(root, 'fixtures/grocery');
const originals = [
  ...readdirSync(grocery).map((name) => [name, readFileSync(join(grocery, name), 'utf8')]),
  [
    'menu.csv',
    'dish,price,since,vegan\ncrème brûlée,7.5,2021-04-03,false\nRösti für zwei,1200.25,2020-12-25,true\nsoup,,,\n',
  ],
];
const padding = (text) => text.split('\n')[0].replace(/[^,]/g, '');
const resavings = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => iconv.encode(`\ufeff${text}`, 'utf-16le'),
  'UTF-16BE': (text) => iconv.encode(`\ufeff${text}`, 'utf-16be'),
  'UTF-16LE with no mark': (text) => iconv.encode(text, 'utf-16le'),
  'UTF-16BE with no mark': (text) => iconv.encode(text, 'utf-16be'),
  'UTF-32': (text) => iconv.encode(`\ufeff${text}`, 'utf-32le'),
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  'Mac Roman': (text) => iconv.encode(text, 'macintosh'),
  'semicolons and decimal commas': (text) => text.replaceAll(',', ';').replaceAll('.', ','),
  'a sep= line': (text) => `sep=;\n${text.replaceAll(',', ';')}`,
  tabs: (text) => text.replaceAll(',', '\t'),
  bars: (text) => text.replaceAll(',', '|'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  CRCRLF: (text) => text.replaceAll('\n', '\r\r\n'),
  'no last line end': (text) => text.trimEnd(),
  'an end-of-file mark': (text) => `${text}\x1a`,
  'empty lines': (text) => `\n${text.replaceAll('\n', '\n\n')}`,
  'empty rows': (text) => `${padding(text)}\n${text.replaceAll('\n', `\n${padding(text)}\n`)}`,
  'a title': (text) => `Weekly report\n${text}`,
  'a padded title': (text) => `Weekly report${padding(text)}\n${padding(text)}\n${text}`,
  'a title, in semicolons': (text) => `Weekly report\n${text.replaceAll(',', ';')}`,
  comments: (text) => `# made by the "till, 3\n# on Monday, by Al\n${text}`,
  'quotes on everything': (text) => text.replace(/[^,\n]+/g, '"$&"'),
  spaces: (text) => text.replace(/[^,\n]+/g, ' $&\u00a0 '),
  'spaces around quotes': (text) => text.replace(/[^,\n]+/g, ' "$&" '),
  gzip: (text) => gzipSync(text),
  'gzipped UTF-16': (text) => gzipSync(iconv.encode(`\ufeff${text}`, 'utf-16le')),
};

test.each(Object.entries(resavings))('the fixtures give the same table when saved with %s', async (_, resave) => {
  for (const [name, text] of originals) {
    const { notices, ...original } = await read(text);
    expect(notices, name).not.toMatch(/--skip|--delimiter|--encoding/);
    expect(await read(resave(text)), name).toMatchObject(original);
  }
});
