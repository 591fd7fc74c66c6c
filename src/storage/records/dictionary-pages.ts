/** A dictionary is stored as consecutive records, its pages. Each is a list that starts with its count of values. */
import { bigintDictionary, type Dictionary, numberDictionary, textDictionary } from '../../values/dictionary.js';
import type { ColumnType } from '../../values/value.js';
import { asCount, asList, demand } from './malformed.js';
import { packBigintPage, packNumberPage, unpackBigintPage, unpackNumberPage } from './number-pages.js';
import { packTextPage, unpackTextPage } from './text-pages.js';

/** What the header says of a dictionary. */
export interface DictionaryLayout {
  readonly kind: Dictionary['kind'];
  readonly size: number;
  /** The length of all its UTF-8, or 0 if it is not text. */
  readonly textBytes: number;
  readonly firstRecord: number;
  readonly pages: number;
}

const PAGE_VALUES = 2 ** 15;
const PAGE_TEXT_BYTES = 2 ** 18;

/** The code at which each page starts, and then the dictionary's size. */
export function pageStarts(dictionary: Dictionary): number[] {
  const starts = [0];
  for (let from = 0; from < dictionary.size; ) {
    let to = Math.min(from + PAGE_VALUES, dictionary.size);
    if (dictionary.kind === 'text') {
      const { offsets } = dictionary;
      while (to > from + 1 && offsets[to] - offsets[from] > PAGE_TEXT_BYTES) to = (from + to) >>> 1;
    }
    starts.push(to);
    from = to;
  }
  return starts;
}

export function packPage(dictionary: Dictionary, from: number, to: number): unknown[] {
  if (dictionary.kind === 'text') return packTextPage(dictionary, from, to);
  if (dictionary.kind === 'numbers') return packNumberPage(dictionary.numbers.subarray(from, to));
  return packBigintPage(dictionary.bigints.slice(from, to));
}

/** `claim` is told of memory before it is taken, and may refuse it by throwing. */
export function unpackDictionary(
  { kind, size, textBytes, firstRecord, pages }: DictionaryLayout,
  type: ColumnType,
  bodyOf: (record: number) => unknown,
  claim: (bytes: number) => void,
): Dictionary {
  const readPages = (read: (page: readonly unknown[], from: number, to: number) => void): void => {
    let from = 0;
    for (let record = firstRecord; record < firstRecord + pages; record++) {
      const page = asList(bodyOf(record), 'a dictionary page');
      const count = asCount(page[0], Math.min(size - from, PAGE_VALUES), 'the size of a dictionary page');
      demand(count > 0, 'a dictionary page is empty');
      read(page, from, from + count);
      from += count;
    }
    demand(from === size, 'a dictionary has fewer values than it declares');
  };
  demand(size <= pages * PAGE_VALUES, 'a dictionary has fewer values than it declares');
  claim(textBytes + (kind === 'text' ? 4 : 8) * size);
  if (kind === 'text') {
    const dictionary = textDictionary(Buffer.alloc(textBytes), new Int32Array(size + 1));
    readPages((page, from, to) => unpackTextPage(page, dictionary, from, to));
    demand(dictionary.offsets[size] === textBytes, 'a dictionary has less text than it declares');
    return dictionary;
  }
  if (kind === 'numbers') {
    const numbers = new Float64Array(size);
    readPages((page, from, to) => unpackNumberPage(page, type !== 'real', numbers.subarray(from, to)));
    return numberDictionary(type, numbers);
  }
  const bigints: bigint[] = [];
  readPages((page, from, to) => unpackBigintPage(page, to - from, bigints, claim));
  return bigintDictionary(type, bigints);
}
