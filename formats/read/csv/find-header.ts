import { isValue, type SampleRecord } from './sample.js';

const MOST_TITLES = 50;

/**
 * The index of the record that starts the table, below any comments and titles. A row that could as well be a ragged
 * header or data is never passed over: a refusal with its line is better than a table that has lost a row.
 *
 * `usualDelimiter` is false where the file would also make sense as one column of lists, such as `a;b`.
 */
export function findHeader(records: readonly SampleRecord[], usualDelimiter: boolean): number {
  const width = usualWidth(records);
  const first = afterComments(records, width);
  const belowNotes = afterNotes(records, first, width);
  if (belowNotes >= 0) return belowNotes;
  for (let index = first; index < Math.min(records.length, first + MOST_TITLES); index++) {
    const record = records[index];
    if (record.fields.length !== width || isSparse(records, index)) continue;
    if (record.marked && index > first && !isMarkedHeader(records, index, width)) continue;
    return index > first && areTitles(records, first, index, usualDelimiter) ? index : first;
  }
  return first;
}

/** The same for a file with no header, where only a comment can be told from data. */
export function findFirstRow(records: readonly SampleRecord[], width: number): number {
  const index = records.findIndex(
    ({ marked, fields, text, filled }) =>
      !marked || (fields.length === width && !/^\S{1,2}\s/.test(text) && (filled > 1 || width === 1)),
  );
  return Math.max(index, 0);
}

/** Whether the record holds only names, above a column of numbers or dates. */
export function headsValues(records: readonly SampleRecord[], index: number): boolean {
  const { shapes } = records[index];
  const below = records.slice(index + 1, index + 6);
  return (
    couldBeNames(records, index) &&
    shapes.some((shape, field) => shape === 'text' && below.some((record) => isValue(record.shapes[field])))
  );
}

/** The commonest number of fields. Of equally common ones, the one that the lowest record has. */
function usualWidth(records: readonly SampleRecord[]): number {
  const counts = new Map<number, number>();
  const unmarked = records.filter((record) => !record.marked);
  // Titles can outnumber the rows of a short table, so the lower half has the vote.
  const voters = (unmarked.length > 0 ? unmarked : records).map((record) => record.fields.length);
  let usual = 0;
  for (const width of voters.slice(Math.floor((voters.length - 1) / 2))) {
    counts.set(width, (counts.get(width) ?? 0) + 1);
    if ((counts.get(width) ?? 0) >= (counts.get(usual) ?? 0)) usual = width;
  }
  return usual;
}

function afterComments(records: readonly SampleRecord[], width: number): number {
  const unmarked = records.findIndex((record) => !record.marked);
  if (unmarked <= 0) return 0;
  // Rows that start with a mark, such as `#ff0000`, may follow a header that does.
  for (let index = 0; index < unmarked; index++) if (isMarkedHeader(records, index, width)) return index;
  return unmarked;
}

/** Notes such as `Exported:,2021-04-03` may be as wide as the table. Then only the gap below them tells. Else -1. */
function afterNotes(records: readonly SampleRecord[], first: number, width: number): number {
  const index = records.findIndex((record, at) => at > first && record.afterGap);
  if (index < 0 || index > first + MOST_TITLES || records[index].fields.length !== width) return -1;
  const isNote =
    (width === 1 && records[first].text.includes(' ')) ||
    !couldBeNames(records, first) ||
    /: ?[,;\t ]/.test(records[first].text) ||
    (records[first].text.includes(', ') && !records[index].text.includes(', '));
  const below = records.slice(index + 1);
  const headed = records[index].shapes.some(
    (shape, field) => shape === 'text' && below.length > 0 && below.every(({ shapes }) => isValue(shapes[field])),
  );
  return headed && couldBeNames(records, index) && !below[0].afterGap && isNote ? index : -1;
}

/** Tells a header such as `#chrom,start` or `# of items,name` from a comment that happens to hold a delimiter. */
function isMarkedHeader(records: readonly SampleRecord[], index: number, width: number): boolean {
  const { fields, filled, text } = records[index];
  const next = records[index + 1];
  if (fields.length !== width || (width > 1 && filled < 2)) return false;
  if (next === undefined) return true;
  if (next.fields.length !== width || headsValues(records, index + 1)) return false;
  return !couldBeNames(records, index + 1) || !/^(?:##|\S{1,2} )/.test(text);
}

/** A title that a spreadsheet has padded with delimiters to the width of the table. */
function isSparse(records: readonly SampleRecord[], index: number): boolean {
  const { fields, filled } = records[index];
  if (filled === fields.length) return false;
  const last = fields.findLastIndex(Boolean);
  if (filled === 1 && last === 0) return true;
  const next = records[index + 1];
  return next !== undefined && last < fields.length - 1 && (next.afterGap || 2 * filled <= fields.length);
}

function areTitles(records: readonly SampleRecord[], first: number, header: number, usualDelimiter: boolean): boolean {
  if (!couldBeNames(records, header)) return false;
  const titles = records.slice(first, header).filter((record) => !record.marked);
  const { fields, afterGap, text } = records[header];
  const headed = headsValues(records, header);
  if (titles.some((title) => title.filled > 1)) {
    return afterGap || (headed && titles.every((title) => title.filled < fields.length));
  }
  if (afterGap || headed) return true;
  // All is text, so the rest may be a column of values such as `Smith, John` or `red;green`.
  const below = records.slice(header + 1);
  if (below.length === 0 || below.some((record) => record.fields.length !== fields.length)) return false;
  const padded = titles.every((title) => title.fields.length === fields.length);
  if (!padded && /[,;|] /.test(text)) return false;
  return fields.length > 2 || (usualDelimiter && !padded) || titles.some((title) => title.fields[0]?.includes(' '));
}

/** Names are text, but years and dates can head columns of other values. */
function couldBeNames(records: readonly SampleRecord[], index: number): boolean {
  const below = records[index + 1]?.shapes ?? [];
  const { shapes } = records[index];
  return (
    shapes.includes('text') &&
    shapes.every((shape, field) => !isValue(shape) || (shape !== 'number' && below[field] === 'number'))
  );
}
