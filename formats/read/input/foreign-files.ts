type Kind = readonly [start: RegExp, name: string, remedy: string];

const SAVE_AS_CSV = 'Save the sheet as CSV.';
const UNPACK = 'Unpack it, or pipe the file in it to "fdb import STORE - --name NAME".';
const EXPORT = 'Export its tables as CSV or Parquet.';
const NOT_A_TABLE = 'Give a file of rows, such as CSV.';

/** Matched against the first bytes in hexadecimal. The first match counts. */
const BINARY: readonly Kind[] = [
  [/^504b0304(?:..)*?(?:786c2f776f726b|786c2f7368617265|786c2f5f72656c73)/, 'an Excel workbook (.xlsx)', SAVE_AS_CSV],
  [/^504b0304(?:..)*?6f70656e646f63756d656e742e737072656164/, 'an OpenDocument workbook (.ods)', SAVE_AS_CSV],
  [/^504b0304(?:..)*?776f72642f646f63756d656e74/, 'a Word document', NOT_A_TABLE],
  [/^504b(?:0304|0506|0708)/, 'a zip archive', UNPACK],
  [/^d0cf11e0a1b11ae1/, 'an Excel workbook (.xls) or another Office file', SAVE_AS_CSV],
  [/^425a683[1-9](?:314159265359|177245385090)/, 'a bzip2 file', UNPACK],
  [/^fd377a585a00/, 'an xz file', UNPACK],
  [/^28b52ffd/, 'a Zstandard (zstd) file', UNPACK],
  [/^04224d18/, 'an LZ4 file', UNPACK],
  [/^1f8b/, 'a file gzipped many times over', UNPACK],
  [/^377abcaf271c/, 'a 7-Zip archive', UNPACK],
  [/^526172211a07/, 'a RAR archive', UNPACK],
  [/^.{514}7573746172(?:00|202000)/, 'a tar archive', UNPACK],
  [/^53514c69746520666f726d6174203300/, 'an SQLite database', EXPORT],
  [/^.{16}4455434b..000000/, 'a DuckDB database', EXPORT],
  [/^000100005374616e6461726420(?:4a6574|414345)/, 'an Access database', EXPORT],
  [/^5047444d5001/, 'a PostgreSQL dump', EXPORT],
  [/^(?:4152524f57310000|4645413100|ffffffff....0000)/, 'an Arrow or Feather file', 'Save it as Parquet.'],
  [/^4f626a01/, 'an Avro file', 'Save it as Parquet.'],
  [/^4f5243(?:0[0-8]|1[0-9a-f]|0a0[0-8])/, 'an ORC file', 'Save it as Parquet.'],
  [/^50415245(?:[01][0-8]|..000000)/, 'an encrypted Parquet file', 'Save it without encryption.'],
  [/^894844460d0a1a0a/, 'an HDF5 file', EXPORT],
  [/^(?:5244583[23]0a|580a0000000[23])/, 'an R data file', 'Write it with write.csv.'],
  [/^24464c3[23]402823/, 'an SPSS file', EXPORT],
  [/^3c73746174615f6474613e/, 'a Stata file', EXPORT],
  [/^934e554d5059/, 'a NumPy array', EXPORT],
  [/^800[2-5](?:95|63|7d|5d)/, 'a Python pickle', EXPORT],
  [/^255044462d3/, 'a PDF document', NOT_A_TABLE],
  [/^(?:89504e470d0a|ffd8ff[de]|474946383[79]61)/, 'an image', NOT_A_TABLE],
  [/^7f454c46/, 'a program', NOT_A_TABLE],
];

/** Matched against the start of the decoded text. */
const TEXT: readonly Kind[] = [
  [/^\s*<(?:!doctype html|html[\s>]|table[\s>])/i, 'an HTML page', `A download may have failed. ${NOT_A_TABLE}`],
  [/^\s*<\?xml\s/, 'an XML document', 'Convert it to CSV or JSON.'],
  [/^\{\\rtf/, 'a rich text (RTF) document', 'Save it as plain text.'],
  [/^version https:\/\/git-lfs\./, 'a Git LFS pointer, in place of the data', 'Fetch the data with "git lfs pull".'],
  [
    /^(?:--\s+(?:PostgreSQL database|MySQL|MariaDB) dump|PRAGMA foreign_keys=|CREATE TABLE \S+ ?\(|INSERT INTO \S+ (?:\(|VALUES))/,
    'an SQL dump',
    `Load it into its own database. ${EXPORT}`,
  ],
];

const WORKBOOK_EXTENSIONS = ['xlsx', 'xlsm', 'xlsb', 'ods', 'numbers'];

/** If the bytes start a kind of file that is not read, a sentence that names it and says what to do. */
export function foreignBinary(head: Buffer, extension: string): string | null {
  const hex = head.toString('hex', 0, 2 ** 13);
  if (hex.startsWith('504b0304') && WORKBOOK_EXTENSIONS.includes(extension)) {
    return sentence(`${extension.startsWith('xl') ? 'an Excel' : 'a'} workbook (.${extension})`, SAVE_AS_CSV);
  }
  return named(BINARY, hex);
}

export function foreignText(head: string): string | null {
  return named(TEXT, head);
}

function named(kinds: readonly Kind[], head: string): string | null {
  const kind = kinds.find(([start]) => start.test(head));
  return kind === undefined ? null : sentence(kind[1], kind[2]);
}

function sentence(name: string, remedy: string): string {
  return `this is ${name}, which cannot be imported. ${remedy}`;
}
