import type { NamedFactorisation } from '../factorisation/factorisation.js';
import type { FlatTable } from '../values/flat-table.js';
import type { Column } from '../values/value.js';

/** What `readTable` returns, and `Store.import` takes. */
export class Table {
  readonly columns: readonly Column[];
  /** One line for each guess that altered how the file was read. */
  readonly notices: readonly string[];
  /** @internal Flat rows, or the factorisation of a `msgpack` export with its query. */
  readonly content: FlatTable | (NamedFactorisation & { readonly sql: string | null });

  /** @internal */
  constructor(content: Table['content'], notices: readonly string[]) {
    this.content = content;
    this.notices = notices;
    this.columns =
      'factorisation' in content
        ? content.columns
        : content.names.map((name, i) => ({ name, type: content.columns[i].dictionary.type }));
  }
}
