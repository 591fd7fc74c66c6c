/** Chooses among the forms of a function. */
import { LIMITS } from '../errors/limits.js';
import { suggestion } from '../errors/nearest-name.js';
import { partFunction, unitNamed } from '../expressions/date-parts.js';
import { constant, type Expression } from '../expressions/expression.js';
import { FUNCTIONS, parameterTypes } from '../expressions/functions.js';
import type { ColumnType } from '../values/value.js';
import { arithmetic } from './arithmetic.js';
import { asCondition, asText, beside, tryBeside, unify, wider } from './coerce.js';
import { comparison } from './comparisons.js';
import { fail, unsupported } from './syntax.js';
import { cast, decimal, digitsAt, fold, NULL, type Term } from './term.js';

const SYNONYMS = new Map(
  Object.entries({
    btrim: 'trim',
    ceiling: 'ceil',
    char_length: 'length',
    character_length: 'length',
    datediff: 'date_diff',
    datepart: 'date_part',
    datetrunc: 'date_trunc',
    dayofmonth: 'day',
    extract: 'date_part',
    instr: 'strpos',
    lcase: 'lower',
    len: 'length',
    position: 'strpos',
    pow: 'power',
    prefix: 'starts_with',
    strlen: 'octet_length',
    substr: 'substring',
    suffix: 'ends_with',
    ucase: 'upper',
    weekday: 'dayofweek',
    weekofyear: 'week',
  }),
);

/** Functions that are other expressions in disguise, with the number of their arguments. */
const REWRITTEN = new Map<string, [number, (...terms: Term[]) => Term]>([
  ['ifnull', [2, (a, b) => coalesce([a, b])]],
  ['if', [3, (condition, yes, no) => choice([asCondition(condition)], [yes, no])]],
  ['nullif', [2, (a, b) => choice([comparison('=', a, b)], [NULL, a])]],
  ['mod', [2, (a, b) => arithmetic('%', a, b)]],
  ['date', [1, (a) => (a.type === 'text' ? cast(a, 'date') : cast(resolve('date_trunc', [DAY, a]), 'date'))]],
  ['date_part', [2, (part, moment) => resolve(partFunction(constantText(part)), [moment])]],
]);

const DAY = constant('day', 'text');

/** A call of any scalar function, or of an operator that is in the table of functions. */
export function functionCall(written: string, terms: readonly Term[], otherNames: Iterable<string> = []): Term {
  const name = SYNONYMS.get(written) ?? written;
  if (terms.length > LIMITS.columns) {
    fail('LIMIT_EXCEEDED', `${written} has more than the limit of ${LIMITS.columns} arguments. Nest several calls.`);
  }
  const rewritten = REWRITTEN.get(name);
  if (rewritten !== undefined) {
    const [count, rewrite] = rewritten;
    if (terms.length !== count) fail('BAD_QUERY', `${written} takes ${count} arguments, but has ${terms.length}.`);
    return rewrite(...terms);
  }
  if (!FUNCTIONS.has(name)) {
    const known = [...FUNCTIONS.keys(), ...REWRITTEN.keys(), ...SYNONYMS.keys(), ...otherNames, 'coalesce'];
    const nearest = suggestion(
      written,
      known.filter((other) => /^\w+$/.test(other)),
    );
    unsupported(`The function ${written}`, name === 'random' ? 'Use --sample.' : nearest.trim() || undefined);
  }
  if (name === '||' || name === 'concat' || name === 'concat_ws') return resolve(name, terms.map(asText));
  if (name === 'greatest' || name === 'least') return resolve(name, terms.length > 0 ? unify(terms) : terms);
  const [first, second] = terms;
  if (/^date_(trunc|diff)$/.test(name) && first?.kind === 'constant' && typeof first.value === 'string') {
    unitNamed(first.value);
  }
  if (name === 'round' && first?.exact && terms.length <= 2) {
    const places = second === undefined ? 0 : second.kind === 'constant' && second.type === 'integer' && second.value;
    if (typeof places === 'number' && places >= 0) {
      return places < first.exact.scale ? decimal(digitsAt(first.exact, places), places) : first;
    }
  }
  return resolve(name, terms);
}

export function coalesce(terms: readonly Term[]): Term {
  if (terms.every(({ untyped }) => untyped === 'null')) return NULL;
  const all = unify(terms).filter((term) => term.kind !== 'constant' || term.value !== null);
  if (all.length === 0) return unify(terms)[0];
  if (all.length === 1 || all[0].kind === 'constant') return all[0];
  return { kind: 'call', type: all[0].type, operands: all, name: 'coalesce' };
}

/** CASE. The last result is the ELSE. */
export function choice(conditions: readonly Expression[], resultTerms: readonly Term[]): Term {
  if (resultTerms.every(({ untyped }) => untyped === 'null')) return NULL;
  const results = unify(resultTerms);
  const operands: Expression[] = [];
  let last = 0;
  for (; last < conditions.length; last++) {
    const condition = conditions[last];
    if (condition.kind !== 'constant') operands.push(condition, results[last]);
    else if (condition.value === true) break;
  }
  if (operands.length === 0) return results[last];
  return { kind: 'case', type: results[0].type, operands: [...operands, results[last]] };
}

function constantText(term: Term): string {
  const text = beside(term, 'text');
  if (text.kind === 'constant' && typeof text.value === 'string') return text.value;
  return unsupported('A date part that is not constant text', "Name one, such as 'year'.");
}

/** The first form that takes the arguments as they are, or else the first that takes them converted. */
function resolve(name: string, terms: readonly Term[]): Expression {
  const forms = FUNCTIONS.get(name) ?? [];
  for (const converting of [false, true]) {
    for (const form of forms) {
      const operands = parameterTypes(form, terms.length)?.map((type, i) => argument(terms[i], type, converting));
      if (operands?.every((operand) => operand !== null))
        return fold({ kind: 'call', type: form.gives, operands, name });
    }
  }
  const taken = forms.map(({ takes, variadic }) => `(${takes.join(', ')}${variadic ? ', …' : ''})`).join(' or ');
  const given = terms.slice(0, 10).map(({ type }) => type);
  return fail(
    'TYPE_MISMATCH',
    `${name} takes ${taken}, but was given (${given.join(', ')}). Check the arguments, or convert one with CAST.`,
  );
}

function argument(term: Term, type: ColumnType, converting: boolean): Expression | null {
  if (term.type === type || term.untyped === 'null') return cast(term, type);
  const typed = converting ? tryBeside(term, type) : null;
  if (typed === null || typed.type === 'boolean') return null;
  return wider(typed.type, type) === type ? cast(typed, type) : null;
}
