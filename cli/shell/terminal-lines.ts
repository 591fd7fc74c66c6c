import { createInterface, type Interface } from 'node:readline';
import { catchingCtrlC, processEnding } from '../session/signals.js';
import { HISTORY_SIZE, historyEntries, loadHistory, saveHistory } from './history.js';
import { CANCELLED, type LineSource } from './line-source.js';

const PROMPT = 'fdb> ';
const CONTINUATION = '...> ';

type Line = string | typeof CANCELLED | null;

/** Gives the candidates and the word that they complete, from the statement up to the cursor. */
export type Completer = (statement: string, line: string) => [string[], string];

/** Lines typed at a terminal, with editing, history and completion. */
export class TerminalLines implements LineSource {
  readonly #readline: Interface;
  /** With results redirected to a file, the prompt must still reach the terminal. */
  readonly #output = process.stdout.isTTY ? process.stdout : process.stderr;
  /** A paste delivers many lines at once. */
  readonly #waiting: Line[] = [];
  #wake = (): void => {};
  #closed = false;
  /** Newest first. */
  #history = loadHistory();
  /** The array that readline recalls from. */
  #recalled = [...this.#history];
  #statement: string[] = [];

  constructor(complete: Completer) {
    this.#readline = createInterface({
      input: process.stdin,
      output: this.#output,
      history: this.#recalled,
      historySize: HISTORY_SIZE,
      completer: (line: string) => complete([...this.#statement, line].join('\n'), line),
      signal: processEnding,
    });
    this.#readline.on('history', (recalled) => {
      this.#recalled = recalled;
    });
    this.#readline.on('line', (line) => this.#deliver(line));
    this.#readline.on('SIGINT', () => this.#cancel());
    this.#readline.on('SIGCONT', () => this.#readline.prompt(true));
    this.#readline.on('close', () => {
      this.#closed = true;
      this.#deliver(null);
    });
  }

  async next(continuing: boolean): Promise<Line> {
    if (!continuing) this.#remember();
    if (this.#waiting.length === 0) {
      this.#readline.setPrompt(continuing ? CONTINUATION : PROMPT);
      this.#readline.prompt(true);
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    const line = this.#waiting.shift() ?? null;
    if (typeof line === 'string') this.#statement.push(line);
    if (line === null) this.#output.write('\n');
    return line;
  }

  /** Raw mode is off meanwhile, so that Ctrl-C is a signal, which can break into synchronous work. */
  async run<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    this.#remember();
    this.#setEditing(false);
    // A paste may have left the start of another line on the screen. The next prompt shows it again.
    if (this.#readline.line !== '') this.#output.write('\n');
    try {
      return await catchingCtrlC((signal) => {
        signal.addEventListener('abort', () => {
          // The rest of a paste is dropped too. The terminal has echoed ^C.
          this.#waiting.splice(0, this.#waiting.length - Number(this.#closed));
          this.#output.write('\n');
        });
        return work(signal);
      });
    } finally {
      this.#setEditing(true);
    }
  }

  close(): void {
    this.#readline.close();
  }

  #setEditing(editing: boolean): void {
    if (this.#closed) return;
    if (!editing) this.#readline.pause();
    if (this.#readline.terminal) process.stdin.setRawMode(editing);
  }

  #deliver(line: Line): void {
    this.#waiting.push(line);
    this.#wake();
  }

  #cancel(): void {
    const idle = this.#readline.line === '' && this.#statement.length === 0;
    this.#readline.write(null, { ctrl: true, name: 'e' });
    this.#output.write(idle ? '^C (to leave, press Ctrl-D or type .quit)' : '^C');
    // Forgets the line and leaves it on the screen.
    (this.#readline as Interface & { clearLine(): void }).clearLine();
    this.#deliver(CANCELLED);
  }

  /** readline recalls single lines. This puts the whole statement in their place. */
  #remember(): void {
    const entries = historyEntries(this.#statement).filter((entry, i) => i > 0 || entry !== this.#history[0]);
    this.#statement = [];
    if (entries.length > 0) saveHistory(entries);
    this.#history = [...entries.toReversed(), ...this.#history].slice(0, HISTORY_SIZE);
    this.#recalled.splice(0, this.#recalled.length, ...this.#history);
  }
}
