import { FdbError } from '../errors/fdb-error.js';
import { suggestion } from '../errors/nearest-name.js';
import { READING_FLAGS } from './reading-flags.js';

/** What an option must be, in words, and a test of it. */
type Rule = readonly [string, (value: unknown) => boolean];

const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const TEXT: Rule = ['text', (value) => typeof value === 'string'];
const CALLBACK: Rule = ['a function', (value) => typeof value === 'function'];
const CHECKED_BY_READER: Rule = ['a reading flag', () => true];
const oneOf = (...choices: string[]): Rule => [
  `one of ${choices.join(', ')}`,
  (value) => choices.includes(value as string),
];

const CONTROL = {
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal] as Rule,
  onProgress: CALLBACK,
  onNotice: CALLBACK,
  guard: CALLBACK,
};
const PLAN = { optimiser: oneOf('auto', 'exhaustive', 'greedy'), cost: oneOf('estimate', 'bound'), ...CONTROL };
const QUERY = {
  ...PLAN,
  sample: ['a whole number, 0 or more', (value) => Number.isSafeInteger(value) && (value as number) >= 0] as Rule,
  seed: ['a whole number', (value) => Number.isInteger(value) || typeof value === 'bigint'] as Rule,
};

const RULES = {
  open: {
    create: FLAG,
    memoryLimit: ['a positive number of bytes', (value) => typeof value === 'number' && value > 0] as Rule,
  },
  import: {
    replace: FLAG,
    ftree: TEXT,
    noDiscover: FLAG,
    ...Object.fromEntries(READING_FLAGS.map((flag) => [flag, CHECKED_BY_READER])),
    header: FLAG,
    type: ['an object from column names to types', (value) => typeof value === 'object' && value !== null] as Rule,
    columns: [
      'a list of names',
      (value) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
    ] as Rule,
    ...CONTROL,
  },
  compile: { replace: FLAG, ftree: TEXT, workload: TEXT, ...PLAN },
  query: QUERY,
  explain: { analyse: FLAG, json: FLAG, ...QUERY },
  describe: { expression: FLAG, json: FLAG },
  read: CONTROL,
  refresh: CONTROL,
  drop: CONTROL,
  verify: CONTROL,
} satisfies Record<string, Record<string, Rule>>;

/** Refuses an option that is unknown or has a wrong value. One that is undefined counts as absent. */
export function checkOptions(method: keyof typeof RULES, options: unknown): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new FdbError('BAD_OPTION', `The options of ${method} must be an object.`);
  }
  const rules: Record<string, Rule> = RULES[method];
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      const names = Object.keys(rules).filter((known) => known !== 'guard');
      throw new FdbError(
        'BAD_OPTION',
        `${method} has no option "${name}".${suggestion(name, names)} It takes ${names.join(', ')}.`,
      );
    }
    const [expected, accepts] = rules[name];
    if (!accepts(value)) throw new FdbError('BAD_OPTION', `The option "${name}" of ${method} must be ${expected}.`);
  }
}

export function checkText(value: unknown, what: string): void {
  if (typeof value !== 'string')
    throw new FdbError('BAD_OPTION', `${what} must be a string, not ${value === null ? 'null' : typeof value}.`);
}
