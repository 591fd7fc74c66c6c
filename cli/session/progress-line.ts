import { terminalText } from '../../formats/write/terminal-text.js';
import type { Progress } from '../../src/errors/control.js';
import { byteSize, duration, grouped } from '../reports/figures.js';

interface Terminal {
  readonly columns?: number;
  write(text: string): unknown;
}

/** Quick work shows nothing. */
const FIRST_DRAW_MS = 250;
const REDRAW_MS = 100;
/** An estimate from less than this would jump about. */
const ESTIMATE_AFTER_MS = 1000;
const BAR_WIDTH = 16;
const ERASE_LINE = '\r\x1b[K';

/** One line, redrawn in place. It is drawn when told and never by a timer, as the engine's work blocks timers. */
export class ProgressLine {
  readonly #terminal: Terminal | null;
  readonly #now: () => number;
  #nextDraw = 0;
  #drawn = false;
  #start = { phase: '', at: 0, done: 0 };

  constructor(terminal: Terminal | null, now: () => number = Date.now) {
    this.#terminal = terminal;
    this.#now = now;
    this.reset();
  }

  /** Erases the line, and starts the wait before the next piece of work shows. */
  reset(): void {
    this.clear();
    this.#nextDraw = this.#now() + FIRST_DRAW_MS;
    this.#start = { phase: '', at: 0, done: 0 };
  }

  /** Shows at once that work which may be long has begun. */
  announce(phase: string): void {
    this.#nextDraw = 0;
    this.show({ phase, done: 0, total: null, unit: 'steps' });
  }

  show(progress: Progress): void {
    if (this.#terminal === null) return;
    const now = this.#now();
    const begins = progress.phase !== this.#start.phase || progress.done < this.#start.done;
    if (begins) this.#start = { phase: progress.phase, at: now, done: progress.done };
    if (now < this.#nextDraw && !(begins && this.#drawn)) return;
    this.#nextDraw = now + REDRAW_MS;
    this.#drawn = true;
    const room = (this.#terminal.columns || 80) - 1;
    const figures = this.#figures(progress, now).slice(0, room);
    this.#terminal.write(ERASE_LINE + shorten(terminalText(progress.phase), room - figures.length) + figures);
  }

  clear(): void {
    if (this.#drawn) this.#terminal?.write(ERASE_LINE);
    this.#drawn = false;
  }

  #figures({ done, total, unit }: Progress, now: number): string {
    if (unit === 'steps') return total ? `  step ${Math.min(done + 1, total)} of ${total}` : '…';
    if (!total) return `  ${unit === 'bytes' ? byteSize(done) : `${grouped(done)} rows`}`;
    const share = Math.min(done / total, 1);
    const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    const [elapsed, advanced] = [now - this.#start.at, done - this.#start.done];
    const known = elapsed >= ESTIMATE_AFTER_MS && advanced > 0 && done < total;
    const left = known ? `, ${duration(Math.ceil(((total - done) * elapsed) / advanced / 1000))} left` : '';
    return `  ${bar} ${Math.floor(share * 100)}%${left}`;
  }
}

/** A line that wrapped could not be erased, so every character outside Latin scripts is taken to be wide. */
function shorten(text: string, room: number): string {
  let kept = '';
  let width = 0;
  for (const character of text) {
    width += character < '\u1100' ? 1 : 2;
    if (width >= room) return room > 0 ? `${kept}…` : '';
    kept += character;
  }
  return kept;
}
