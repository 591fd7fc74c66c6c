import { daysFromCivil, timestampOf } from '../../src/values/calendar.js';
import { uniqueNames } from '../../src/values/names.js';
import { TYPES, toInteger } from '../../src/values/value.js';

const TEXTS = [
  ...[
    '',
    ' ',
    'a',
    ' a',
    'a ',
    'a b',
    '\ta',
    'a\t',
    '\u00a0a\u00a0',
    '\ufeffa',
    '\u3000',
    '\0',
    'a\0b',
    '\x1a',
    '\u0085',
  ],
  ...['1', '007', '-1.50', '1e5', '1,5', '1.000,5', '9223372036854775808', 'NaN', 'Infinity', 'true', 'FALSE'],
  ...['2021-04-03', '03/04/2021', '2021-04-03T09:30:00', 'NA', 'N/A', 'NULL', 'null', '\\N', '\\', '\\n', '\\"'],
  ...['"', '""', '"a"', 'a"b', "'", "'a'", '\n', '\r', '\r\n', 'a\nb', 'a\r\nb', 'a\n\nb', '\u2028', '\n# a'],
  ...[',', ';', '|', 'a,b', 'a;b', 'a|b', 'a\tb', '#', '# a', '// a', '=1+1', '@a', '{"a":1}', '[1]', 'sep=;'],
  ...['é', 'Ã©', '漢字', '😀', '\ufffd', '\uffff', 'PAR1', 'PK\x03\x04', `\ufeff${'long '.repeat(30)}`],
];
const NAMES = ['a', 'b', 'id', 'Gene ID', '__proto__', 'constructor', 'a.b', 'é', '1', '2021', '#count', 'NULL'];
const INTEGERS = [0n, 1n, 127n, 2n ** 31n, 2n ** 32n, 2n ** 53n - 1n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n];
const REALS = [0, 1, 0.1, 1.5, 1.234, 1e21, 1e-7, 2 ** 53 + 2, 1e20, Number.MAX_VALUE, Number.MIN_VALUE, Infinity, NaN];
const DAYS = [0, -1, daysFromCivil(1, 1, 1), daysFromCivil(9999, 12, 31), daysFromCivil(2000, 2, 29)];

function anyText(random) {
  const codePoint = () => {
    const point = random.below(random.pick([0x80, 0x800, 0x10000, 0x110000]));
    return point >= 0xd800 && point < 0xe000 ? 0x20 : point;
  };
  return String.fromCodePoint(...Array.from({ length: 1 + random.below(6) }, codePoint));
}

const anyDay = (random) => (random() < 0.4 ? random.pick(DAYS) : random.below(60_000) - 30_000);

const VALUES = {
  integer: (random) => {
    const magnitude = random() < 0.5 ? random.pick(INTEGERS) : BigInt(random.below(10_000));
    return toInteger(random() < 0.5 ? magnitude : -magnitude - 1n);
  },
  real: (random) => {
    const magnitude = random() < 0.5 ? random.pick(REALS) : random() * 10 ** (random.below(40) - 20);
    return random() < 0.5 ? magnitude : 0 - magnitude;
  },
  text: (random) => (random() < 0.8 ? random.pick(TEXTS) : anyText(random)),
  boolean: (random) => random() < 0.5,
  date: anyDay,
  timestamp: (random) => timestampOf(anyDay(random), random.pick([0, 1, 1000, 86_399_999_999, random.below(864e8)])),
};

/** A small table of awkward values. `oddNames` draws names from the awkward texts too. */
export function randomTable(random, { oddNames = true, minRows = 0 } = {}) {
  const types = Array.from({ length: 1 + random.below(5) }, () => random.pick([...TYPES, 'text']));
  const oddName = () => (random() < 0.7 ? random.pick(NAMES) : random.pick(TEXTS).replaceAll('\0', '').trim() || 'c');
  const names = uniqueNames(types.map((_, i) => (oddNames ? oddName() : `c${i}`)));
  const pools = types.map((type) => {
    const nulls = random.pick([0, 0, 0.2, 0.6, 1]);
    return Array.from({ length: 1 + random.below(12) }, () => (random() < nulls ? null : VALUES[type](random)));
  });
  const length = Math.max(minRows, random.below(random.pick([3, 12, 40])));
  return { names, types, rows: Array.from({ length }, () => pools.map((pool) => random.pick(pool))) };
}
