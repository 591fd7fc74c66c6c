import { splitScript } from '../../src/sql/split.js';

/** One thing for the shell to run. */
export interface Entry {
  /** A line that starts with a dot, or null for a plain query. */
  readonly dotLine: string | null;
  /** The query, or the SQL that a dot command was waiting for. */
  readonly sql: string | null;
  /** Where it starts in the input, from 1. */
  readonly line: number;
}

/** Gathers lines into statements and dot commands. */
export class Entries {
  readonly #awaitsSql: (dotLine: string) => boolean;
  #text = '';
  #dotLine: string | null = null;
  #line = 0;
  #firstLine = 0;

  constructor(awaitsSql: (dotLine: string) => boolean) {
    this.#awaitsSql = awaitsSql;
  }

  get unfinished(): boolean {
    return this.#text !== '' || this.#dotLine !== null;
  }

  /** What this line completes. */
  add(line: string): Entry[] {
    this.#line++;
    const opens = this.#text === '';
    if (opens && this.#dotLine === null) this.#firstLine = this.#line;
    if (opens && line.trimStart().startsWith('.')) {
      const entries = this.finish();
      this.#firstLine = this.#line;
      this.#dotLine = line.trim();
      return this.#awaitsSql(this.#dotLine) ? entries : [...entries, ...this.finish()];
    }
    this.#text += `${line}\n`;
    // No other line can end a statement or a comment, and splitting after each would take quadratic time.
    if (!opens && !line.includes(';') && !line.includes('*/')) return [];
    const { statements, rest } = splitScript(this.#text);
    const entries = statements.map((sql) => this.#take(sql));
    this.#text = rest;
    return entries;
  }

  /** What is left at the end of the input, where the last semicolon may be missing. */
  finish(): Entry[] {
    return this.unfinished ? [this.#take(this.#text || null)] : [];
  }

  #take(sql: string | null): Entry {
    const entry = { dotLine: this.#dotLine, sql, line: this.#firstLine };
    this.#text = '';
    this.#dotLine = null;
    this.#firstLine = this.#line;
    return entry;
  }
}
