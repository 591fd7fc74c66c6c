import { type ErrorCode, FdbError } from '../errors/fdb-error.js';
import { nameKey } from '../values/names.js';
import { STAND_IN, spelling } from './dialect.js';
import { nameOf, type Token, tokenise } from './tokens.js';

const ENDS_SELECT_ITEM = new Set(
  ', ; from into where group having window order limit offset fetch for union intersect except'.split(' '),
);
const EXCERPT_REACH = 50;

/**
 * The user's SQL, and the way back to it from the parser's tree, which folds names to lower case and gives only
 * where a node starts. A "location" is the parser's: a byte offset in `prepared`.
 */
export class Source {
  readonly tokens: readonly Token[];
  /** The text for the parser: respelt, and without comments. */
  readonly prepared: string;
  readonly #sql: string;
  readonly #locations: number[] = [];
  #placed: FdbError | undefined;
  #aliasLists: Map<string, number> | undefined;

  constructor(sql: string) {
    this.#sql = sql;
    this.tokens = tokenise(sql);
    const ascii = Buffer.byteLength(sql) === sql.length;
    let prepared = '';
    let bytes = 0;
    let end = 0;
    for (const [index, token] of this.tokens.entries()) {
      const text = spelling(this.tokens, index);
      const gap = token.start > end ? ' ' : '';
      this.#locations.push(bytes + gap.length);
      prepared += gap + text;
      bytes += gap.length + (ascii ? text.length : Buffer.byteLength(text));
      end = token.start + token.text.length;
    }
    this.prepared = prepared;
  }

  /** The index of the token that a location falls in. */
  indexAt(location: number): number {
    let low = 0;
    for (let high = this.tokens.length; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (this.#locations[middle] <= location) low = middle;
      else high = middle;
    }
    return low;
  }

  /** The key of the token at a location, as the user wrote it. */
  keyAt(location: number | undefined): string {
    return location === undefined || location < 0 ? '' : this.tokens[this.indexAt(location)].key;
  }

  /** A name from the parser's tree, whole again. It may still be in lower case. */
  name(parsed: string): string {
    const token = parsed.startsWith(STAND_IN) ? this.tokens[Number(parsed.slice(1))] : undefined;
    return token === undefined ? parsed : nameOf(token);
  }

  /** A name in the user's case, if it is among the first tokens from `location` on. */
  written(name: string, location: number | undefined): string {
    const from = this.indexAt(location ?? 0);
    const token = this.tokens.slice(from, from + 5).findLast((near) => nameKey(nameOf(near)) === nameKey(name));
    return token === undefined ? name : nameOf(token);
  }

  /** The name of the select item that starts at `location`: its alias in the user's case, or else its text. */
  itemName(location: number, alias: string | undefined): string {
    const first = this.indexAt(location);
    const last = this.tokens[this.#endOfItem(first) - 1];
    if (alias === undefined) return this.#sql.slice(this.tokens[first].start, last.start + last.text.length);
    return nameKey(nameOf(last)) === nameKey(alias) ? nameOf(last) : this.name(alias);
  }

  /** The names of `table(a, b)` in the user's case. */
  columnAliases(table: string, names: readonly string[]): string[] {
    const keyOf = (...pair: string[]): string => JSON.stringify(pair.map(nameKey));
    if (this.#aliasLists === undefined) {
      this.#aliasLists = new Map();
      for (let i = this.tokens.length - 2; i > 0; i--) {
        if (this.tokens[i].key !== '(') continue;
        this.#aliasLists.set(keyOf(nameOf(this.tokens[i - 1]), nameOf(this.tokens[i + 1])), i + 1);
      }
    }
    const first = this.#aliasLists.get(keyOf(table, names[0])) ?? 0;
    return names.map((name, i) => {
      const token = this.tokens[first + 2 * i];
      return token !== undefined && nameKey(nameOf(token)) === nameKey(name) ? nameOf(token) : name;
    });
  }

  /** Gives an FdbError this place, unless it has one. Anything else comes back as it is. */
  place(error: unknown, location: number | undefined): unknown {
    if (!(error instanceof FdbError) || error === this.#placed || location === undefined || location < 0) return error;
    return this.errorAt(error.code, error.message, this.tokens[this.indexAt(location)].start);
  }

  /** An error that shows the line and column of an offset in the user's text, and an excerpt with a caret. */
  errorAt(code: ErrorCode, message: string, offset: number): FdbError {
    const lines = this.#sql.slice(0, offset).split(/\r\n|\r|\n/);
    const before = [...lines[lines.length - 1]];
    const after = [...this.#sql.slice(offset, offset + 4 * EXCERPT_REACH).split(/[\r\n]/)[0]];
    const head = before.length > EXCERPT_REACH ? ['…', ...before.slice(-EXCERPT_REACH)] : before;
    const tail = after.length > EXCERPT_REACH ? [...after.slice(0, EXCERPT_REACH), '…'] : after;
    const place = `At line ${lines.length}, column ${before.length + 1}:`;
    const shown = [message, place, `  ${head.join('')}${tail.join('')}`, `  ${' '.repeat(head.length)}^`];
    this.#placed = new FdbError(code, shown.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n'));
    return this.#placed;
  }

  #endOfItem(first: number): number {
    let depth = 0;
    for (let i = first; i < this.tokens.length; i++) {
      const { key } = this.tokens[i];
      if (key === '(' || key === '[') depth++;
      else if ((key === ')' || key === ']') && --depth < 0) return i;
      else if (depth === 0 && i > first && ENDS_SELECT_ITEM.has(key)) {
        const before = this.tokens[i - 1].key;
        const isName = (before === 'as' || before === '.') && this.tokens[i].kind === 'word';
        if (!isName && !(before === 'distinct' && /^(is|not)$/.test(this.tokens[i - 2].key))) return i;
      }
    }
    return this.tokens.length;
  }
}
