import type { Reading } from '../reading.js';

/** The line on which each row starts. It keeps only the rows that do not follow on from the line before. */
export class RowPlaces {
  private readonly reading: Reading;
  /** Pairs of a row, and how far its line's number is from its own. */
  private jumps = new Int32Array(16);
  private length = 0;
  private distance = 0;

  constructor(reading: Reading) {
    this.reading = reading;
  }

  /** Rows must come in ascending order. */
  note(row: number, line: number): void {
    if (line - row === this.distance) return;
    this.distance = line - row;
    if (this.length === this.jumps.length) this.jumps = this.reading.grown(this.jumps, this.length + 2);
    this.jumps[this.length++] = row;
    this.jumps[this.length++] = this.distance;
  }

  lineOf(row: number): number {
    let at = this.length - 2;
    while (at >= 0 && this.jumps[at] > row) at -= 2;
    return at < 0 ? row : row + this.jumps[at + 1];
  }
}
