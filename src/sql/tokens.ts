/** PostgreSQL's lexical rules, far enough to find names, brackets and the ends of strings and comments. */

export interface Token {
  readonly kind: 'word' | 'quoted' | 'string' | 'number' | 'operator' | 'other';
  readonly text: string;
  /** The text in lower case, for an unquoted word. Any other token's text, as it is. */
  readonly key: string;
  readonly start: number;
}

const BLANK = /\s+|--[^\n\r]*/y;
const WORD = /[^\s\0-@[-^`{-\x7f][^\s\0-#%-/:-@[-^`{-\x7f]*/y;
const NUMBER = /(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]\d)?\w*/y;
const OPERATOR_CHARACTERS = '+-*/<>=~!@#%^&|`?';
const DOLLAR_QUOTE = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const OTHER = /\$\d+|::|./sy;

/** Never fails: a string or comment that is not closed becomes one last token, which the parser will refuse. */
export function tokenise(sql: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < sql.length; ) {
    const blankEnd = sql.startsWith('/*', start) ? commentEnd(sql, start) : endOf(BLANK, sql, start);
    if (blankEnd > start) {
      start = blankEnd;
      continue;
    }
    const [kind, end] = tokenAt(sql, start);
    const text = sql.slice(start, end);
    tokens.push({ kind, text, key: kind === 'word' ? text.toLowerCase() : text, start });
    start = end;
  }
  return tokens;
}

/** The name that a word or a quoted name stands for, in the user's case. */
export function nameOf(token: Token): string {
  return token.kind === 'quoted' ? token.text.slice(1, -1).replaceAll('""', '"') : token.text;
}

function tokenAt(sql: string, start: number): [Token['kind'], number] {
  const first = sql[start];
  if (first === "'") return ['string', stringEnd(sql, start, false)];
  if ((first === 'e' || first === 'E') && sql[start + 1] === "'") return ['string', stringEnd(sql, start + 1, true)];
  if (first === '"') {
    const end = quoteEnd(sql, start, false);
    return end < 0 ? ['other', sql.length] : ['quoted', end];
  }
  if (sql.startsWith('/*', start)) return ['other', sql.length];
  if (OPERATOR_CHARACTERS.includes(first)) return ['operator', operatorEnd(sql, start)];
  const wordEnd = endOf(WORD, sql, start);
  if (wordEnd > start) return ['word', wordEnd];
  const numberEnd = endOf(NUMBER, sql, start);
  if (numberEnd > start) return ['number', numberEnd];
  const tagEnd = endOf(DOLLAR_QUOTE, sql, start);
  if (tagEnd < 0) return ['other', endOf(OTHER, sql, start)];
  const closing = sql.indexOf(sql.slice(start, tagEnd), tagEnd);
  return ['string', closing < 0 ? sql.length : closing + tagEnd - start];
}

function endOf(pattern: RegExp, sql: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(sql) ? pattern.lastIndex : -1;
}

function operatorEnd(sql: string, start: number): number {
  let end = start + 1;
  while (end < sql.length && OPERATOR_CHARACTERS.includes(sql[end])) {
    if (sql.startsWith('--', end) || sql.startsWith('/*', end)) break;
    end++;
  }
  return end;
}

function quoteEnd(sql: string, start: number, backslashes: boolean): number {
  for (let i = start + 1; i < sql.length; i++) {
    if (backslashes && sql[i] === '\\') i++;
    else if (sql[i] === sql[start] && sql[++i] !== sql[start]) return i;
  }
  return -1;
}

/** Two strings with only a line break, blanks and `--` comments between them are one. */
function stringEnd(sql: string, start: number, backslashes: boolean): number {
  for (let opening = start; ; ) {
    const end = quoteEnd(sql, opening, backslashes);
    if (end < 0) return sql.length;
    opening = end;
    for (let next = end; next >= 0; next = endOf(BLANK, sql, next)) opening = next;
    if (sql[opening] !== "'" || !/[\n\r]/.test(sql.slice(end, opening))) return end;
  }
}

/** Block comments nest. -1 if this one is not closed. */
function commentEnd(sql: string, start: number): number {
  let depth = 0;
  for (let i = start; i < sql.length; i++) {
    const step = Number(sql.startsWith('/*', i)) - Number(sql.startsWith('*/', i));
    if (step === 0) continue;
    depth += step;
    i++;
    if (depth === 0) return i + 1;
  }
  return -1;
}
