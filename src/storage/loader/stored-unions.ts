import type { Unions } from '../../factorisation/factorisation.js';
import type { Dictionary } from '../../values/dictionary.js';
import type { ColumnType } from '../../values/value.js';
import { unpackDictionary } from '../records/dictionary-pages.js';
import { type NodeLayout, runOf, totalOf } from '../records/header.js';
import { asList } from '../records/malformed.js';
import { unpackLinks, unpackStarts, unpackValues } from '../records/node-arrays.js';
import { PagedArray } from './paged-array.js';

/** What the nodes of one factorisation share. */
export interface RecordAccess {
  /** Fetches and decodes a record. */
  body(number: number): unknown;
  /** The same, and keeps it, since a subtree record holds many arrays that are unpacked at different times. */
  keptBody(number: number): unknown;
  claim(bytes: number): void;
  /** Runs work that reads records, and reports malformed ones as damage. */
  reading<T>(work: () => T): T;
}

/** The unions of a stored node. Each array is fetched and unpacked when it is first read. */
export class StoredUnions implements Unions {
  readonly type: ColumnType;
  readonly unionCount: number;
  readonly entryCount: number;
  readonly pagedOffsets: PagedArray | null;
  readonly pagedValues: PagedArray;
  #dictionary: Dictionary | undefined;
  #linkedChildren = 0;

  constructor(
    readonly layout: NodeLayout,
    /** Its place among the nodes of its records. */
    private readonly slot: number,
    private readonly records: RecordAccess,
    /** False for a hidden count, which is never NULL. */
    nullable: boolean,
  ) {
    this.type = layout.type;
    this.unionCount = totalOf(layout.unionStarts);
    this.entryCount = totalOf(layout.entryStarts);
    this.pagedOffsets = this.unionCount === this.entryCount ? null : this.#pageOffsets();
    this.pagedValues = this.#pageEntries((part, run, values) => {
      const offsets = this.pagedOffsets?.runs(run, run + 1) ?? null;
      unpackValues(part[1], runOf(layout, run), offsets, layout.dictionary.size - Number(!nullable), values);
    });
  }

  get dictionary(): Dictionary {
    const { body, claim, reading } = this.records;
    this.#dictionary ??= reading(() => unpackDictionary(this.layout.dictionary, this.type, body, claim));
    return this.#dictionary;
  }

  get values(): Int32Array {
    return this.pagedValues.whole();
  }

  get offsets(): Int32Array | null {
    return this.pagedOffsets?.whole() ?? null;
  }

  /** The links to the next of its linked children, which has `unionCount` unions. */
  nextLinks(unionCount: number): PagedArray {
    const field = 2 + this.#linkedChildren++;
    return this.#pageEntries((part, run, links) =>
      unpackLinks(part[field], runOf(this.layout, run), unionCount, links),
    );
  }

  #pageOffsets(): PagedArray {
    return this.#page(
      this.layout.unionStarts,
      () => new Int32Array(this.unionCount + 1).fill(this.entryCount, this.unionCount),
      (part, run, offsets) => unpackStarts(part[0], runOf(this.layout, run), offsets),
    );
  }

  #pageEntries(unpack: UnpackPart): PagedArray {
    return this.#page(this.layout.entryStarts, () => new Int32Array(this.entryCount), unpack);
  }

  #page(starts: Int32Array, allocate: () => Int32Array, unpack: UnpackPart): PagedArray {
    const { keptBody, claim, reading } = this.records;
    const unpackRun = (run: number, into: Int32Array): void =>
      reading(() => {
        const record = asList(keptBody(this.layout.firstRecord + run), 'a subtree');
        unpack(asList(record[this.slot], 'a node of a subtree'), run, into);
      });
    return new PagedArray(starts, allocate, unpackRun, claim);
  }
}

type UnpackPart = (part: readonly unknown[], run: number, into: Int32Array) => void;
