import type { Control } from '../errors/control.js';
import type { NamedFactorisation } from '../factorisation/factorisation.js';
import type { FlatTable } from '../values/flat-table.js';
import type { Column } from '../values/value.js';
import type { ReadingFlags } from './reading-flags.js';

/** What `readTable` returns, and `Store.import` takes. */
export class Table {
  readonly columns: readonly Column[];
  /** One line for each guess that altered how the file was read. */
  readonly notices: readonly string[];
  /** @internal Flat rows, or the factorisation of a `msgpack` export with its query. */
  readonly content: FlatTable | (NamedFactorisation & { readonly sql: string | null });
  /** @internal The same file as these flags read it, over those that it was read with. Null if they change nothing. */
  readonly reread: (flags: ReadingFlags, control: Control) => Promise<Table | null>;

  /** @internal */
  constructor(content: Table['content'], notices: readonly string[], reread: Table['reread'] = async () => null) {
    this.reread = reread;
    this.content = content;
    this.notices = notices;
    this.columns =
      'factorisation' in content
        ? content.columns
        : content.names.map((name, i) => ({ name, type: content.columns[i].dictionary.type }));
  }
}
