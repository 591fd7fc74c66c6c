/** Regular expressions in RE2's syntax, as in DuckDB. Matching takes linear time, whatever the pattern. */
import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';
import type { Integer } from './integers.js';
import { badValue, type FunctionFamily, type Overload, overload, rememberLast } from './overload.js';
import { literalText } from './text.js';
import { checkLength } from './text-functions.js';

const LONGEST_PATTERN = 100_000;

/** The engine is loaded on first use, and evaluation cannot wait for an import. */
function compile(pattern: string, options: string): RE2JS {
  const { RE2JS: engine }: { RE2JS: typeof RE2JS } = createRequire(import.meta.url)('re2js');
  if (/[^cisg]/.test(options)) badValue(`The options of a regular expression are c, i, s and g, not '${options}'.`);
  if (pattern.length > LONGEST_PATTERN)
    badValue(`A regular expression has over ${LONGEST_PATTERN} characters. Shorten it.`);
  const ignoresCase = options.lastIndexOf('i') > options.lastIndexOf('c');
  try {
    return engine.compile(
      pattern,
      (ignoresCase ? engine.CASE_INSENSITIVE : 0) | (options.includes('s') ? engine.DOTALL : 0),
    );
  } catch (error) {
    const cause = (error as Error).message.slice(0, 200);
    return badValue(
      `${literalText(pattern.slice(0, 60), 'text')} is not a regular expression in RE2's syntax: ${cause}`,
    );
  }
}

function testing(test: (regex: RE2JS, text: string) => boolean): Overload[] {
  const compiled = rememberLast(compile);
  const apply = (text: string, pattern: string, options?: string): boolean => test(compiled(pattern, options), text);
  return [overload(['text', 'text'], 'boolean', apply), overload(['text', 'text', 'text'], 'boolean', apply)];
}

const toExtract = rememberLast(compile);
const toReplace = rememberLast(compile);

function extract(text: string, pattern: string, group: Integer = 0, options?: string): string {
  if (group < 0) badValue(`A regular expression has no group ${group}. Give 0 for the whole match.`);
  const matcher = toExtract(pattern, options).matcher(text);
  return matcher.find() && group <= matcher.groupCount() ? (matcher.group(Number(group)) ?? '') : '';
}

/** In the replacement, `\0` to `\9` stand for groups. Only the first match is replaced, unless `options` has `g`. */
function replace(text: string, pattern: string, replacement: string, options = ''): string {
  const matcher = toReplace(pattern, options).matcher(text);
  const expand = (_: string, escaped: string): string => {
    if (escaped === '\\') return escaped;
    if (/\d/.test(escaped) && Number(escaped) <= matcher.groupCount()) return matcher.group(Number(escaped)) ?? '';
    return badValue(`The replacement has \\${escaped}, which is no group of the pattern. Write \\\\ for a backslash.`);
  };
  let result = '';
  let end = -1;
  while ((end < 0 || options.includes('g')) && matcher.find()) {
    // An empty match straight after another match does not count.
    if (matcher.end() === end) continue;
    result += text.slice(Math.max(0, end), matcher.start()) + replacement.replace(/\\(.?)/gs, expand);
    checkLength(result.length);
    end = matcher.end();
  }
  return result + text.slice(Math.max(0, end));
}

export const REGEX_FUNCTIONS: FunctionFamily = {
  regexp_matches: testing((regex, text) => regex.test(text)),
  regexp_full_match: testing((regex, text) => regex.testExact(text)),
  regexp_extract: [
    overload(['text', 'text'], 'text', extract),
    overload(['text', 'text', 'integer'], 'text', extract),
    overload(['text', 'text', 'integer', 'text'], 'text', extract),
  ],
  regexp_replace: [
    overload(['text', 'text', 'text'], 'text', replace),
    overload(['text', 'text', 'text', 'text'], 'text', replace),
  ],
};
