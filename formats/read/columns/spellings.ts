import { LIMITS } from '../../../src/errors/limits.js';
import type { Reading } from '../reading.js';

/** A file cannot be made in advance to collide in the hash table. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** Distinct byte strings, numbered from 0 in order of arrival. Typed arrays hold them: a Map stops at 2^24 entries. */
export class Spellings {
  size = 0;
  /** Spelling `id` runs from `offsets[id]` to `offsets[id + 1]`. */
  bytes = Buffer.allocUnsafe(64);
  offsets = new Int32Array(16);
  /** Open addressing, at most three quarters full: pairs of a hash and 1 + its id, or zeros. */
  private slots = new Int32Array(32);
  private readonly reading: Reading;

  constructor(reading: Reading) {
    this.reading = reading;
  }

  intern(source: Uint8Array, start: number, end: number): number {
    const hash = hashOf(source, start, end);
    const slot = this.slotOf(hash, source, start, end);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1] - 1;
    this.append(source, start, end);
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (8 * this.size > 3 * this.slots.length) this.rehash();
    return this.size - 1;
  }

  /** The id of `text`, or -1. */
  find(text: string): number {
    const source = Buffer.from(text);
    return this.slots[this.slotOf(hashOf(source, 0, source.length), source, 0, source.length) + 1] - 1;
  }

  text(id: number): string {
    return this.bytes.toString('utf8', this.offsets[id], this.offsets[id + 1]);
  }

  lengthOf(id: number): number {
    return this.offsets[id + 1] - this.offsets[id];
  }

  private slotOf(hash: number, source: Uint8Array, start: number, end: number): number {
    const { slots, bytes, offsets } = this;
    const mask = slots.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const next = slots[slot + 1];
      if (next === 0) return slot;
      if (slots[slot] !== hash || offsets[next] - offsets[next - 1] !== end - start) continue;
      let at = start;
      for (let held = offsets[next - 1]; at < end && source[at] === bytes[held]; held++) at++;
      if (at === end) return slot;
    }
  }

  private append(source: Uint8Array, start: number, end: number): void {
    let to = this.offsets[this.size];
    if (to + end - start > this.bytes.length) this.growBytes(to + end - start);
    if (this.size + 2 > this.offsets.length) this.offsets = this.reading.grown(this.offsets, this.size + 2);
    const { bytes } = this;
    for (let at = start; at < end; at++) bytes[to++] = source[at];
    this.offsets[++this.size] = to;
  }

  private growBytes(length: number): void {
    if (length > LIMITS.dictionaryBytes) {
      const message = 'one column holds more than 2 GiB of distinct text, which is the limit. Split the file.';
      throw this.reading.error(null, message, 'LIMIT_EXCEEDED');
    }
    const room = Math.min(Math.max(length, 2 * this.bytes.length), LIMITS.dictionaryBytes);
    this.reading.claim(room - this.bytes.length);
    const bytes = Buffer.allocUnsafe(room);
    this.bytes.copy(bytes);
    this.bytes = bytes;
  }

  private rehash(): void {
    const old = this.slots;
    this.reading.claim(old.byteLength);
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

/** FNV-1a, with the high bits folded into the low ones that pick the slot. */
function hashOf(source: Uint8Array, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ source[at], 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}
