import { column, type Expression } from '../expressions/expression.js';
import { expressionKey } from '../expressions/text.js';
import type { Binding, RelationColumn } from './binding.js';
import type { Definition, Field, Query } from './query.js';
import { connect, type Term } from './term.js';

/** Gathers the definitions of a `project`. Equal expressions share one attribute. */
export class Projection {
  readonly #binding: Binding;
  readonly #definitions = new Map<string, Definition>();

  constructor(binding: Binding) {
    this.#binding = binding;
  }

  add(expression: Expression, name: string): Field {
    const key = keyOf(expression);
    let definition = this.#definitions.get(key);
    if (definition === undefined) {
      const attribute = expression.kind === 'column' ? expression.attribute : this.#binding.attribute(name);
      definition = { attribute, expression };
      this.#definitions.set(key, definition);
    }
    return { attribute: definition.attribute, type: expression.type };
  }

  /** Whether the value of an expression follows from those gathered so far. */
  determines(expression: Expression): boolean {
    if (this.#definitions.has(keyOf(expression))) return true;
    return expression.kind !== 'column' && expression.operands.every((operand) => this.determines(operand));
  }

  over(input: Query): Query {
    return { kind: 'project', input, definitions: [...this.#definitions.values()] };
  }
}

function keyOf(expression: Expression): string {
  return expression.kind === 'column' ? `.${expression.attribute}` : expressionKey(expression);
}

export function termOf({ attribute, type, untyped }: Omit<RelationColumn, 'name'>): Term {
  return untyped ? { ...column(attribute, type), untyped } : column(attribute, type);
}

export function filtered(input: Query, conditions: readonly Expression[]): Query {
  const condition = connect('and', conditions);
  return condition.kind === 'constant' && condition.value === true ? input : { kind: 'filter', input, condition };
}
