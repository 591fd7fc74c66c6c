import type { Node, ParseResult } from 'libpg-query';
import { FdbError } from '../errors/fdb-error.js';
import { LIMITS } from '../errors/limits.js';
import { foreignConstruct } from './dialect.js';
import { Source } from './source.js';
import { refuseStatement, TOO_DEEP, unsupported } from './syntax.js';

type Parser = typeof import('libpg-query');
let parser: Parser | undefined;

/** Parses one statement. The parser is loaded on first use. */
export async function parseSql(sql: string): Promise<{ source: Source; statement: Node }> {
  if (typeof sql !== 'string') throw new FdbError('BAD_QUERY', 'The SQL must be a string.');
  if (Buffer.byteLength(sql) > LIMITS.sqlBytes) {
    throw new FdbError(
      'LIMIT_EXCEEDED',
      `The SQL is longer than the limit of ${LIMITS.sqlBytes / 2 ** 20} MiB. Import long lists as tables, and join with them.`,
    );
  }
  const source = new Source(sql);
  const { tokens } = source;
  const first = tokens.findIndex(({ key }) => key !== ';');
  if (first < 0) throw new FdbError('SQL_SYNTAX', 'The SQL is empty. Give one SELECT statement.');
  if (sql.includes('\0')) {
    throw source.errorAt(
      'SQL_SYNTAX',
      'The SQL holds a NUL character. Pass such text as a parameter.',
      sql.indexOf('\0'),
    );
  }
  checkTokens(source);
  parser ??= await import('libpg-query');
  let result: ParseResult;
  try {
    result = await parser.parse(source.prepared);
  } catch (error) {
    throw syntaxError(parser, source, error);
  }
  const [{ stmt: statement } = {}, second] = result.stmts ?? [];
  if (second !== undefined) {
    const start = tokens[source.indexAt(second.stmt_location ?? 0)].start;
    throw source.errorAt('BAD_QUERY', 'The SQL has more than one statement. Run them one at a time.', start);
  }
  if (statement !== undefined && ('SelectStmt' in statement || tokens[first].key === 'with'))
    return { source, statement };
  return refuseAt(source, first, () => refuseStatement(tokens[first].key));
}

function refuseAt(source: Source, index: number, refusal: () => never): never {
  try {
    return refusal();
  } catch (error) {
    throw error instanceof FdbError ? source.errorAt(error.code, error.message, source.tokens[index].start) : error;
  }
}

const DEEPENS_EXPRESSION = new Set(':: not is isnull notnull collate at in'.split(' '));
const DEEPENS_QUERY = new Set('join union intersect except'.split(' '));
const STARTS_EXPRESSION = new Set(', and or when then else on select where'.split(' '));

/**
 * The parser recurses once for each level of its tree, and a chain of operators or joins is as deep as it is long.
 * This bounds the depth from the tokens, generously. The binder enforces the exact limit.
 */
function checkTokens(source: Source): void {
  const enclosing: [number, number][] = [];
  let base = 0;
  let depth = 0;
  for (const [index, { kind, key, start }] of source.tokens.entries()) {
    if (key === '(' || key === '[' || key === 'case') {
      enclosing.push([base, depth]);
      base = ++depth;
    } else if (key === ')' || key === ']' || key === 'end') [base, depth] = enclosing.pop() ?? [base, depth];
    else if (DEEPENS_QUERY.has(key)) depth = ++base;
    else if (STARTS_EXPRESSION.has(key)) depth = base;
    else if (kind === 'operator' || DEEPENS_EXPRESSION.has(key)) depth++;
    if (depth > 4 * LIMITS.sqlNesting) throw source.errorAt('LIMIT_EXCEEDED', TOO_DEEP, start);
    const construct = foreignConstruct(source.tokens, index);
    if (construct !== null) refuseAt(source, index, () => unsupported(construct));
  }
}

function syntaxError({ hasSqlDetails }: Parser, source: Source, error: unknown): unknown {
  if (error instanceof RangeError) return new FdbError('LIMIT_EXCEEDED', TOO_DEEP);
  if (!hasSqlDetails(error)) {
    // A string whose escapes are not UTF-8 makes the parser's own output unreadable.
    return new FdbError('SQL_SYNTAX', 'The SQL cannot be parsed. Check its strings and escapes.', { cause: error });
  }
  const characters = [...source.prepared].slice(0, error.sqlDetails?.cursorPosition ?? 0);
  const index = source.indexAt(Buffer.byteLength(characters.join('')));
  const token = source.tokens[index];
  const [cause] = error.message.split(/ at or near | at end of input/);
  if (cause === 'memory exhausted') return source.errorAt('LIMIT_EXCEEDED', TOO_DEEP, token.start);
  if (cause !== 'syntax error') return source.errorAt('SQL_SYNTAX', `Syntax error: ${cause}.`, token.start);
  const mark = source.tokens.find(({ kind, text }) => kind === 'operator' && text.endsWith('?'));
  if (mark !== undefined) {
    return source.errorAt('SQL_SYNTAX', 'Syntax error at "?". Write parameters as $1, $2 and so on.', mark.start);
  }
  if (error.message.endsWith('at end of input')) {
    const message = 'Syntax error: the SQL ends too soon. Look for a missing bracket or an unfinished clause.';
    return source.errorAt('SQL_SYNTAX', message, token.start + token.text.length);
  }
  const foreign = [index, index - 1].find((near) => /^(qualify|pivot|unpivot)$/.test(source.tokens[near]?.key));
  if (foreign !== undefined) refuseAt(source, foreign, () => unsupported(source.tokens[foreign].key.toUpperCase()));
  const remedy =
    'Check the SQL here and just before. A name that is a keyword, or has odd characters, needs double quotes.';
  return source.errorAt('SQL_SYNTAX', `Syntax error at "${token.text.slice(0, 40)}". ${remedy}`, token.start);
}
