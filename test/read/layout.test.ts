import { describe, expect, test } from 'vitest';
import { read, refusal } from './support.js';

/** The header and the rows, one a line, with bars between values. */
async function grid(text, options) {
  const { names, rows } = await read(text, options);
  return [names, ...rows].map((row) => row.map(String).join('|')).join('\n');
}

describe('delimiters', () => {
  test.each([
    ['name;price, EUR\nrope;1,5\nnail;2,5\n', 'name|price, EUR\nrope|1.5\nnail|2.5'],
    ['id,tags\n1,a;b;c\n2,d;e;f\n', 'id|tags\n1|a;b;c\n2|d;e;f'],
    ['"a,b";c\n"1,x";2\n', 'a,b|c\n1,x|2'],
    ['a\tb\nx, y, z\t1\n', 'a|b\nx, y, z|1'],
    ['tags\nred;green\nblue;grey\n', 'tags\nred;green\nblue;grey'],
    ['full name\nJohn Smith\nJane Doe\n', 'full name\nJohn Smith\nJane Doe'],
    ['street name\nRoute 66\nHighway 1\n', 'street name\nRoute 66\nHighway 1'],
    ['price\n12,5\n3\n0,07\n', 'price\n12.5\n3\n0.07'],
    ['a;b\n', 'a|b'],
  ])('%j', async (text, expected) => expect(await grid(text)).toBe(expected));

  test('runs of spaces', async () => {
    expect(await grid('  town   n\n  "Le Mans"  12 \n  Oslo\t 3\n', { as: 'r.txt' })).toBe(
      'town|n\nLe Mans|12\nOslo|3',
    );
  });

  test('a file that may have spaces for delimiters is not silently one column', async () => {
    expect(await refusal(read('a b\n1 2\n3\n4 5\n', { as: 'r.txt' }))).toContain('line 3');
    expect((await read('a b\nx y\n', { as: 'r.txt' })).notices).toContain('--delimiter whitespace');
  });

  test('the number of --columns settles a tie', async () => {
    expect(await grid('x,a;b;c\ny,d;e;f\n', { columns: ['k', 'v'] })).toBe('k|v\nx|a;b;c\ny|d;e;f');
    expect(await grid('a;b\nc;d\n', { columns: ['v'] })).toBe('v\na;b\nc;d');
  });

  test.each([
    ['::', 'a::b\nx:y::"1::2"\n', 'a|b\nx:y|1::2'],
    ['¦', 'a¦b\n§x\u00a0¦ ¢\n', 'a|b\n§x|¢'],
    ['\\t', 'a\tb\n\tx,y\n', 'a|b\nnull|x,y'],
    ['space', 'a b c\nx  z\n', 'a|b|c\nx|null|z'],
  ])('--delimiter %s', async (delimiter, text, expected) => expect(await grid(text, { delimiter })).toBe(expected));

  test('a guess has a notice, and what the name promises has none', async () => {
    expect((await read('a;b\n1;2\n')).notices).toContain('--delimiter');
    expect((await read('a\tb\n1\t2\n', { as: 'x.tsv.gz' })).notices).toBe('');
  });
});

describe('rows above the header', () => {
  test.each([
    ['Exported by Al, Monday\nid,name,n\n1,x,3\n', 'id|name|n\n1|x|3'],
    ['Date:,2021-01-01\nUser:,al\n\nid,name\n1,x\n', 'id|name\n1|x'],
    ['Sales, third quarter\n\nid,n\nx,1\n', 'id|n\nx|1'],
    ['a,b\n\nx,none\ny,1\n', 'a|b\nx|none\ny|1'],
    ['Date:,2021-01-01,,\nUser:,al,,\n,,,\nid,a,b,c\n1,x,y,z\n', 'id|a|b|c\n1|x|y|z'],
    ['Report\nRegion north\nDraft\nBy Al\nid,n\n1,2\n', 'id|n\n1|2'],
    ['Population\ncountry,2019,2020\nNO,5.3,5.4\n', 'country|2019|2020\nNO|5.3|5.4'],
    ['##fileformat=VCF\n#CHROM\tPOS\nX\t5\n', '#CHROM|POS\nX|5'],
    ['# of items,name\n3,rope\n', '# of items|name\n3|rope'],
    ['Weekly report\n\nn\n1\n2\n', 'n\n1\n2'],
    ['#,name\n1,rope\n', '#|name\n1|rope'],
    ['colour,name\n#ff0000,red\n', 'colour|name\n#ff0000|red'],
    [',a,b\n0,x,y\n1,z,w\n', 'column1|a|b\n0|x|y\n1|z|w'],
    ['id,,\n1,2,3\n4,5,6\n', 'id|column2|column3\n1|2|3\n4|5|6'],
    ['name,\nal,x\nbo,y\n', 'name|column2\nal|x\nbo|y'],
    ['a,b,,\nx,y,,\nz,w,,q\n', 'a|b|column3|column4\nx|y|null|null\nz|w|null|q'],
    ['a,b,c\nx,,\nz,w,q\n1,2,3\n', 'a|b|c\nx|null|null\nz|w|q\n1|2|3'],
  ])('%j', async (text, expected) => expect(await grid(text)).toBe(expected));

  test('--skip counts lines, and turns detection off', async () => {
    expect(await grid('"junk\n\nx,y\na,b\n1,2\n', { skip: 3 })).toBe('a|b\n1|2');
    expect(await grid('Title,,\na,b,c\n1,2,3\n', { skip: 0 })).toBe('Title|column2|column3\na|b|c\n1|2|3');
    expect(await refusal(read('x\nx\na,b\n1\n', { skip: 2 }))).toContain('line 4');
    expect(await refusal(read('a\n1\n', { skip: 5 }))).toContain('empty');
  });

  test('with --columns only comments are skipped', async () => {
    const columns = ['a', 'b'];
    expect(await grid('# from, to\n1,2\n', { columns })).toBe('a|b\n1|2');
    expect(await grid('#f00,red\n#0f0,green\n', { columns })).toBe('a|b\n#f00|red\n#0f0|green');
    expect(await refusal(read('x\n1,2\n3,4\n', { columns }))).toContain('line 1');
  });

  test('a doubtful header has a notice', async () => {
    expect((await read('a,b\n1,2\na,b\n')).notices).toContain('line 3 repeats the header');
    expect((await read('1,2\n3,4\n')).notices).toContain('--columns');
    expect((await read('a,b\n3,4\n', { columns: ['x', 'y'] })).notices).toContain('--header');
  });
});

describe('names', () => {
  test('repeated and empty names get names that no column has', async () => {
    const { names } = await read('v,V,v_1,,column4, w ," x "\n1,2,3,4,5,6,7\n');
    expect(names).toEqual(['v', 'V_2', 'v_1', 'column4_1', 'column4', 'w', ' x ']);
  });

  test('--columns, with and without a header', async () => {
    expect(await grid('a,b\n1,2\n', { columns: ['x', 'y'], header: true })).toBe('x|y\n1|2');
    expect(await grid('1,2\n', { header: false })).toBe('column1|column2\n1|2');
    expect(await grid('', { columns: ['x'] })).toBe('x');
    expect(await refusal(read('a,b\n1,2\n', { columns: ['x'], header: true }))).toContain(
      '2 columns, but --columns names 1',
    );
  });
});

describe('fields', () => {
  test('quotes, NULLs and spaces', async () => {
    const { rows } = await read('a,b\n5" nail, x"y" \n"\\N",\\N\n"",  \n " p ","q\r\n""r"""\n\ufeffz,"\0"\n');
    expect(rows).toEqual([
      ['5" nail', 'x"y"'],
      ['\\N', null],
      ['', null],
      [' p ', 'q\r\n"r"'],
      ['\ufeffz', '\0'],
    ]);
  });

  test('--no-quotes, --no-trim and --null', async () => {
    expect((await read('a,b\n"x,"y" z\n', { noQuotes: true })).rows).toEqual([['"x', '"y" z']]);
    expect((await read('a,b\n x , 1\n', { noTrim: true })).rows).toEqual([[' x ', ' 1']]);
    expect((await read('a,b\n-,1\nx,"-"\n?,?\n', { null: ['-', '?'] })).rows).toEqual([
      [null, 1],
      ['x', null],
      [null, null],
    ]);
  });

  test('empty rows', async () => {
    expect(await grid('a,b\n,\n1,2\n\n,,,\n')).toBe('a|b\n1|2');
    expect(await grid('a,b\n,\n1,2\n\n', { keepEmptyRows: true })).toBe('a|b\nnull|null\n1|2');
    expect(await grid('a\n\n1\n\n\n2\n\n')).toBe('a\nnull\n1\nnull\nnull\n2');
    expect(await grid('a\n1\n\n', { keepEmptyRows: true })).toBe('a\n1\nnull');
  });
});

describe('refusals name the line', () => {
  test.each([
    ['a,b\r\n1,"x\r\ny"\r\n\r\n2\r\n', 'line 5: the row has 1 field, but the header has 2'],
    ['a,b\n1,2,3\n4,5,6\n', 'line 2: the row has 3 fields'],
    ['name,city\nal,rome,x\nbo,oslo,y\n', 'line 2'],
    ['a,b,c\nx,y\nz,w\n', 'line 2'],
    ['a;b\n1;2;3\n4;5;6\n', 'line 2'],
    ['a\n1\n2,3\n', 'line 3'],
    ['name\nSmith, John\nDoe, Jane\n', 'line 2'],
    ['Title\n\na,b\n1,2\n3\n4,5\n', 'line 5'],
    ['a,b\n"x\ny","z\n1,2\n', 'line 3: a quote opens here and is never closed'],
    ['a,b\n1,"x\n2,"y"\n', 'line 2: a quote opens here'],
    ['a,b\n1,"Weird Al" Yankovic\n', '--no-quotes'],
    ['"a,b\n1,2\n3,4\n', 'line 1'],
    ['\n \n', 'empty'],
  ])('%j', async (text, expected) => expect(await refusal(read(text))).toContain(expected));
});
