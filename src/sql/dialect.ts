/** Respells the few tokens that PostgreSQL's parser would cut short, refuse, or read otherwise than DuckDB does. */
import { nameOf, type Token } from './tokens.js';

/** A quoted name that starts with this character stands for the token whose index follows. */
export const STAND_IN = '\x01';

/** Reserved in PostgreSQL, but ordinary names of tables and columns elsewhere. */
const FREED = new Set(
  'user current_user session_user system_user current_role current_catalog current_schema grant'.split(' '),
);
const LONGEST_NAME_BYTES = 63;
const UNIT = /^(decade|year|quarter|month|week|day|hour|minute|(milli|micro)?second)s?$/;
const AFTER_ALL = new Set(') ; having order limit offset fetch union intersect except asc desc nulls'.split(' '));

/** What the parser is given for the token at `index`. The binder looks at the token itself where they differ. */
export function spelling(tokens: readonly Token[], index: number): string {
  const token = tokens[index];
  const standIn = `"${STAND_IN}${index}"`;
  switch (token.kind) {
    case 'word':
      if (isLong(token.text) || (index > 0 && FREED.has(token.key)) || isByAll(tokens, index)) return standIn;
      if (token.key === 'try_cast' && tokens[index + 1]?.key === '(') return 'cast';
      return isIntervalAmount(tokens, index - 1) ? '' : token.text;
    case 'quoted':
      return tokens[index - 1]?.key !== '&' && (isLong(nameOf(token)) || token.text[1] === STAND_IN)
        ? standIn
        : token.text;
    case 'number':
    case 'string':
      return isIntervalAmount(tokens, index)
        ? `'${token.text.replaceAll("'", '')} ${tokens[index + 1].key}'`
        : token.text;
    case 'operator':
      return token.text.replace(/^([/=])\1(?=[+-]?$)/, '$1');
    default:
      return token.text;
  }
}

/** The name of a construct of DuckDB's that starts here, and that PostgreSQL would misread or call a syntax error. */
export function foreignConstruct(tokens: readonly Token[], index: number): string | null {
  const { kind, key } = tokens[index];
  if (kind !== 'word') return null;
  const before = tokens[index - 1]?.key;
  const after = tokens[index + 1]?.key;
  if (['as', '.', 'from', 'join', ',', '='].includes(before)) return null;
  // Each would be taken for an alias, and the join for an ordinary one.
  if (/^(semi|anti|positional)$/.test(key) && after === 'join') return `${key.toUpperCase()} JOIN`;
  if (key === 'asof' && /^(join|left|right|full|inner)$/.test(after)) return 'ASOF JOIN';
  if (before === '*' && after === '(' && /^(exclude|rename)$/.test(key)) return `* ${key.toUpperCase()}`;
  return null;
}

function isLong(name: string): boolean {
  return name.length * 3 > LONGEST_NAME_BYTES && Buffer.byteLength(name) > LONGEST_NAME_BYTES;
}

/** GROUP BY ALL or ORDER BY ALL. */
function isByAll(tokens: readonly Token[], index: number): boolean {
  return tokens[index].key === 'all' && tokens[index - 1]?.key === 'by' && AFTER_ALL.has(tokens[index + 1]?.key ?? ';');
}

/** The 3 of `INTERVAL 3 DAYS` or `INTERVAL '3' DAY`. */
function isIntervalAmount(tokens: readonly Token[], index: number): boolean {
  return (
    tokens[index - 1]?.key === 'interval' &&
    /^(\d+|'[+-]?\d+')$/.test(tokens[index].text) &&
    UNIT.test(tokens[index + 1]?.key ?? '') &&
    tokens[index + 2]?.key !== 'to'
  );
}
