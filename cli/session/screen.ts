import { terminalLines, terminalText } from '../../formats/write/terminal-text.js';
import { ProgressLine } from './progress-line.js';
import { type Style, styleFor } from './style.js';

/** Everything that a command says. Reports go to standard output, and the rest to standard error. */
export class Screen {
  readonly progress: ProgressLine;
  /** For text that is given to `print`. */
  readonly style: Style = styleFor(process.stdout);
  readonly #quiet: boolean;

  constructor(quiet: boolean) {
    this.#quiet = quiet;
    const visible = !quiet && process.stderr.isTTY && process.env.TERM !== 'dumb';
    this.progress = new ProgressLine(visible ? process.stderr : null);
  }

  /** Null where standard output is not a terminal, and nothing need be cut. */
  get width(): number | null {
    return process.stdout.isTTY ? process.stdout.columns || 80 : null;
  }

  /** Users' names in `text` must have been through `terminalText`. */
  print(text: string): void {
    this.progress.clear();
    process.stdout.write(text);
  }

  /** The line with which a command that changes the store ends. */
  summary(line: string): void {
    if (!this.#quiet) this.print(`${terminalText(line)}\n`);
  }

  remark(line: string): void {
    if (!this.#quiet) this.#say(styleFor(process.stderr).dim(terminalText(line)));
  }

  /** Shown under --quiet too: a notice may be the only sign that a file was read in an unexpected way. */
  notice(line: string): void {
    this.#say(`${styleFor(process.stderr).yellow('notice:')} ${terminalText(line)}`);
  }

  error(message: string): void {
    this.#say(`${styleFor(process.stderr).red('error:')} ${terminalLines(message)}`);
  }

  #say(text: string): void {
    this.progress.clear();
    process.stderr.write(`${text}\n`);
  }
}
