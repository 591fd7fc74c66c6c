import type { Factorisation } from '../factorisation/factorisation.js';
import type { Attribute } from '../ftree/ftree.js';
import type { CatalogueEntry } from './catalogue-entry.js';
import { loadRange } from './loader/load-range.js';
import type { OpenFactorisation } from './open-factorisation.js';

/**
 * One user's hold on a stored factorisation, which outlasts its being replaced or dropped. Arrays that were read stay
 * valid for ever. Those that were not can be read only until `release`.
 */
export interface Reader {
  /** The whole, over the entry's own f-tree. Each array is fetched and unpacked when it is first read. */
  load(): Factorisation;
  /** At least the entries of a root whose codes are from `from` up to `to`, with all below them. */
  loadRange(root: Attribute, from: number, to: number): Factorisation;
  /** The size of the records fetched since the factorisation was opened, by any of its readers. */
  readonly bytesRead: number;
  release(): void;
}

interface Slot {
  readonly opening: Promise<OpenFactorisation>;
  opened?: OpenFactorisation;
  readers: number;
  /** No longer in the catalogue. */
  obsolete: boolean;
}

/** Each takes five file descriptors. */
const MOST_OPEN = 100;

/** Keeps factorisations open and loaded between queries. Those used longest ago make way first. */
export class ReaderPool {
  /** By id, in order of last use. */
  readonly #slots = new Map<string, Slot>();
  readonly #closing = new Set<Promise<void>>();

  constructor(
    private readonly open: (entry: CatalogueEntry) => Promise<OpenFactorisation>,
    private readonly memoryLimit: number,
  ) {}

  async acquire(entry: CatalogueEntry): Promise<Reader> {
    const slot = this.#slots.get(entry.id) ?? { opening: this.open(entry), readers: 0, obsolete: false };
    this.#slots.delete(entry.id);
    this.#slots.set(entry.id, slot);
    slot.readers++;
    try {
      slot.opened ??= await slot.opening;
    } catch (error) {
      if (this.#slots.get(entry.id) === slot) this.#slots.delete(entry.id);
      throw error;
    }
    const { opened } = slot;
    let held = true;
    return {
      load: () => opened.loader.factorisation,
      loadRange: (root, from, to) => loadRange(opened.loader, root, from, to),
      get bytesRead() {
        return opened.bytesRead;
      },
      release: () => {
        if (held) slot.readers--;
        held = false;
        this.#trim();
      },
    };
  }

  /** Closes every other factorisation once its readers have finished, which frees its disk space. */
  keepOnly(entries: readonly CatalogueEntry[]): void {
    const listed = new Set(entries.map(({ id }) => id));
    for (const [id, slot] of this.#slots) slot.obsolete = !listed.has(id);
    this.#trim();
  }

  async close(): Promise<void> {
    for (const [id, slot] of this.#slots) this.#close(id, slot);
    await Promise.all(this.#closing);
  }

  #trim(): void {
    let held = 0;
    for (const { opened } of this.#slots.values()) held += opened?.heldBytes ?? 0;
    for (const [id, slot] of this.#slots) {
      if (slot.readers > 0 || slot.opened === undefined) continue;
      const closes = slot.obsolete || this.#slots.size > MOST_OPEN;
      if (!closes && held <= this.memoryLimit) continue;
      held -= slot.opened.heldBytes;
      slot.opened.forget();
      if (closes) this.#close(id, slot);
    }
  }

  #close(id: string, { opening }: Slot): void {
    this.#slots.delete(id);
    // A failure to open has gone to the reader who asked, and a reader has nothing to lose by a failure to close.
    const closing: Promise<void> = opening
      .then((opened) => opened.close())
      .catch(() => {})
      .finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
  }
}
