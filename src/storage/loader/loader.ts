import { Branch, type Factorisation } from '../../factorisation/factorisation.js';
import { type Attribute, isHidden, keyOf, nodesOf } from '../../ftree/ftree.js';
import { recordCount } from '../records/encode-records.js';
import { decodeHeader, totalOf } from '../records/header.js';
import { Malformed } from '../records/malformed.js';
import { decodeRecord, type RecordSource } from '../records/record.js';
import type { Schema } from '../records/schema.js';
import type { PagedArray } from './paged-array.js';
import { type RecordAccess, StoredUnions } from './stored-unions.js';

export interface StoredNode {
  readonly unions: StoredUnions;
  readonly links: PagedArray | null;
}

/** One factorisation over its records. Only the header is read at first, and whatever is unpacked later is kept. */
export class Loader {
  readonly factorisation: Factorisation;
  readonly nodes = new Map<Attribute, StoredNode>();
  readonly recordCount: number;
  /** The memory that its records and arrays take so far. */
  heldBytes = 0;

  /** `checkClaim` may refuse, by throwing, the memory that one array needs. It is also told the new total. */
  constructor(schema: Schema, source: RecordSource, checkClaim: (bytes: number, total: number) => void) {
    const records = this.#access(source, checkClaim);
    const header = records.reading(() => decodeHeader(records.body(0), schema, source.bytes));
    const keys = nodesOf(schema.ftree).map(keyOf);
    const slots = new Int32Array(keys.length);
    const branches = new Map<Attribute, Branch>();
    for (const [position, layout] of header.nodes.entries()) {
      const unions = new StoredUnions(layout, slots[layout.head]++, records, !isHidden(keys[position]));
      const parent = layout.linked ? this.nodes.get(keys[layout.parent]) : undefined;
      const links = parent?.unions.nextLinks(totalOf(layout.unionStarts)) ?? null;
      this.nodes.set(keys[position], { unions, links });
      branches.set(keys[position], new Branch(unions, links && (() => links.whole()), true));
    }
    this.factorisation = { ftree: schema.ftree, branches, empty: header.empty };
    this.recordCount = recordCount(header);
  }

  #access(source: RecordSource, checkClaim: (bytes: number, total: number) => void): RecordAccess {
    const kept = new Map<number, unknown>();
    return {
      body: (number) => decodeRecord(number, source.fetch(number)),
      keptBody: (number) => {
        if (!kept.has(number)) {
          const record = source.fetch(number);
          kept.set(number, decodeRecord(number, record));
          this.heldBytes += record.length;
        }
        return kept.get(number);
      },
      claim: (bytes) => {
        checkClaim(bytes, this.heldBytes + bytes);
        this.heldBytes += bytes;
      },
      reading: (work) => {
        try {
          return work();
        } catch (error) {
          throw error instanceof Malformed ? source.damaged(error.message) : error;
        }
      },
    };
  }
}
