import { parseDate, parseTimestamp, splitTimestamp, timestampOf } from '../../../src/values/calendar.js';
import { fits64Bits } from '../../../src/values/value.js';
import { shown, typeFlag } from '../wording.js';
import {
  type Candidate,
  type Conversion,
  convertAll,
  findSpelling,
  firstDifference,
  fits,
  furthest,
  type Misfit,
} from './candidate.js';
import { compileDateFormat, type DateFormat } from './date-format.js';

type DateType = 'date' | 'timestamp';

const ISO = '%Y-%m-%d';
const withEachSeparator = (formats: string[]): string[] =>
  formats.flatMap((format) => ['/', '-', '.'].map((separator) => format.replaceAll('/', separator)));
const OTHER_SPELLINGS = [
  ...withEachSeparator(['%d/%m/%Y', '%m/%d/%Y', '%Y/%m/%d', '%d/%b/%Y', '%Y/%b/%d']).filter((format) => format !== ISO),
  ...['%d %b %Y', '%d. %b %Y', '%d%b%Y', '%b %d, %Y', '%b %d %Y', '%b-%d-%Y', '%d. %m. %Y', '%Y年%m月%d日'],
  ...['%a, %d %b %Y', '%a %d %b %Y', '%a, %b %d, %Y', '%a %b %d %Y'],
];
/** The century is a guess, and often the order too, so these are only ever suggested. */
const SHORT_YEARS = ['%d/%m/%y', '%m/%d/%y', '%d-%m-%y', '%m-%d-%y', '%d-%b-%y', '%d %b %y', '%d.%m.%y'];

const compiled = new Map<string, DateFormat>();

function formatOf(spelling: string): DateFormat {
  const format = compiled.get(spelling) ?? compileDateFormat(spelling);
  compiled.set(spelling, format);
  return format;
}

/** Reads a column in the format of `--date-format`. */
export function readGivenDates(candidate: Candidate, spelling: string, type: DateType | null): Conversion | Misfit {
  const outcome = readDates(candidate, compileDateFormat(spelling), type);
  if (fits(outcome) || outcome.misfit === candidate.first) return outcome;
  const value = shown(candidate.spellings.text(outcome.misfit));
  return { ...outcome, remark: `${value} does not fit --date-format. Mend it, or make it NULL with --null.` };
}

/** Reads a column as dates or timestamps, if that can be done in only one way. `type` is from `--type`. */
export function inferDates(candidate: Candidate, type: DateType | null): Conversion | Misfit {
  const iso = readDates(candidate, type === null ? formatOf(ISO) : anyIsoYear, type);
  if (fits(iso)) return iso;
  const example = candidate.spellings.text(candidate.first);
  if (example.length > 60 || !/\d\d/.test(example)) return iso;
  const outcomes = OTHER_SPELLINGS.map((spelling) => ({ ...readDates(candidate, formatOf(spelling), type), spelling }));
  const [chosen, ...rivals] = outcomes.filter((outcome) => fits(outcome)) as (Conversion & { spelling: string })[];
  if (chosen === undefined) return explainMisfit(candidate, furthest([iso, ...(outcomes as Misfit[])]));
  for (const rival of rivals) {
    const misfit = firstDifference(chosen, rival);
    if (misfit < 0) continue;
    const value = shown(candidate.spellings.text(misfit));
    return {
      misfit,
      remark: `${value} has two readings. Use --date-format '${chosen.spelling}' or '${rival.spelling}'.`,
    };
  }
  const remark = `${shown(example)} is taken to be in --date-format '${chosen.spelling}'`;
  return { ...chosen, remark: chosen.remark === undefined ? remark : `${remark}, and ${chosen.remark}` };
}

function readDates(candidate: Candidate, format: DateFormat, type: DateType | null): Conversion | Misfit {
  const { spellings } = candidate;
  const textOf = (id: number): string => (type === null ? spellings.text(id) : spellings.text(id).trim());
  if (type !== 'timestamp') {
    const dates = convertAll(candidate, 'date', (id) => {
      const moment = format(textOf(id));
      if (moment === null || moment.micros === null) return moment?.days ?? null;
      // A spreadsheet writes midnight after a date, and `--type` may drop that.
      return type === 'date' && moment.micros === timestampOf(moment.days, 0) ? moment.days : null;
    });
    if (fits(dates) || type === 'date') return dates;
  }
  let moved = false;
  const timestamps = convertAll(candidate, 'timestamp', (id) => {
    const moment = format(textOf(id));
    if (moment === null || (moment.cut && type === null)) return null;
    moved ||= moment.moved;
    const micros = moment.micros ?? timestampOf(moment.days, 0);
    return fits64Bits(micros) ? micros : null;
  });
  return moved && fits(timestamps) ? { ...timestamps, remark: 'times with a zone are moved to UTC' } : timestamps;
}

/** Also years before 0 and after 9999, as they are exported. Without `--type`, those are more likely codes. */
const anyIsoYear: DateFormat = (text) => {
  const usual = formatOf(ISO)(text);
  if (usual !== null) return usual;
  const days = parseDate(text);
  if (days !== null) return { days, micros: null, moved: false };
  const micros = parseTimestamp(text);
  return micros === null ? null : { days: splitTimestamp(micros).days, micros, moved: false };
};

function explainMisfit(candidate: Candidate, failure: Misfit): Misfit {
  const { spellings, first } = candidate;
  const example = spellings.text(first);
  // Versions look like dates with points, but have no leading zeros.
  const short = SHORT_YEARS.filter((spelling) => !spelling.includes('.') || /^\d\d\.\d\d\./.test(example)).filter(
    (spelling) => fits(readDates(candidate, formatOf(spelling), null)),
  );
  if (short.length > 0) {
    const formats = short.map((spelling) => `'${spelling}'`).join(' or ');
    return {
      misfit: first,
      remark: `${shown(example)} has no century. If it is a date, use --date-format, such as ${formats}.`,
    };
  }
  if (formatOf(ISO)(spellings.text(failure.misfit))?.cut) {
    const remark = `${shown(spellings.text(failure.misfit))} is finer than a microsecond. Use ${typeFlag(candidate.name, 'timestamp')} to drop the last digits.`;
    return { misfit: failure.misfit, remark };
  }
  const looksLikeDate = (text: string): boolean =>
    /^(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{4})(?:$|[T ]\d)/.test(text);
  if (failure.misfit === first && !/\d:\d/.test(example)) return failure;
  if (findSpelling(candidate, (text) => !looksLikeDate(text)) >= 0) return failure;
  const remark =
    `${shown(spellings.text(failure.misfit))} is not a real day or time, or is not spelt like the ` +
    'values above it. Mend it, or use --date-format or --null.';
  return { misfit: failure.misfit, remark };
}
