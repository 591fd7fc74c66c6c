import { attributesIn, column, type Expression } from '../expressions/expression.js';
import { expressionKey } from '../expressions/text.js';
import type { Attribute } from '../ftree/ftree.js';
import type { AggregateCall, Definition, Query } from './query.js';
import type { Term } from './term.js';

/** The groups and aggregate calls of one SELECT, gathered while its clauses are bound. */
export class Grouping {
  /** Set by GROUP BY, by HAVING and by the first aggregate. */
  active = false;
  readonly groups: Definition[] = [];
  /** The groups that are not bare columns, by `syntaxKey`. */
  readonly computed = new Map<string, Term>();
  /** The first column that was read outside every group and aggregate: an error if the SELECT is grouped. */
  ungrouped: { readonly name: string; readonly location: number | undefined } | undefined;
  readonly #groupAttributes = new Map<string, Attribute>();
  readonly #grouped = new Set<Attribute>();
  readonly #calls = new Map<string, AggregateCall>();

  /** Returns the column that holds the group's value. */
  addGroup(expression: Expression, newAttribute: () => Attribute): Expression {
    const key = expressionKey(expression);
    let attribute = this.#groupAttributes.get(key);
    if (attribute === undefined) {
      attribute = expression.kind === 'column' ? expression.attribute : newAttribute();
      this.#groupAttributes.set(key, attribute);
      this.#grouped.add(attribute);
      this.groups.push({ attribute, expression });
    }
    return column(attribute, expression.type);
  }

  /** Returns the column that holds the call's value. Equal calls share one. */
  addCall(call: Omit<AggregateCall, 'attribute'>, newAttribute: () => Attribute): Expression {
    const key = [
      call.name,
      call.distinct,
      ...[call.argument, call.filter].map((part) => part && expressionKey(part)),
    ].join();
    const known = this.#calls.get(key) ?? { ...call, attribute: newAttribute() };
    this.#calls.set(key, known);
    this.active = true;
    return column(known.attribute, known.type);
  }

  covers(expression: Expression): boolean {
    if (expression.kind === 'column') return this.#grouped.has(expression.attribute);
    return attributesIn(expression).every((attribute) => this.#grouped.has(attribute));
  }

  over(input: Query): Query {
    return { kind: 'aggregate', input, groups: this.groups, calls: [...this.#calls.values()] };
  }
}
