import { isUtf8 } from 'node:buffer';

export interface Utf8Survey {
  /** Well-formed characters of more than one byte. */
  readonly characters: number;
  /** Bytes that belong to no well-formed character. */
  readonly faults: number;
  /** Where the first of those is, or -1. */
  readonly firstFault: number;
}

export function surveyUtf8(bytes: Buffer): Utf8Survey {
  let characters = 0;
  let faults = 0;
  let firstFault = -1;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    const length = bytes[at] >= 0xf0 ? 4 : bytes[at] >= 0xe0 ? 3 : 2;
    if (isUtf8(bytes.subarray(at, at + length))) {
      characters++;
      at += length - 1;
    } else if (faults++ === 0) firstFault = at;
  }
  return { characters, faults, firstFault };
}
