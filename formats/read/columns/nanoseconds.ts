import { formatTimestamp } from '../../../src/values/calendar.js';

/** A time since the epoch in ISO form, with as many as nine digits of a second. */
export function nanosecondText(nanos: bigint): string {
  const fraction = ((nanos % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n;
  return formatTimestamp((nanos - fraction) / 1000n) + `.${String(fraction).padStart(9, '0')}`.replace(/\.?0*$/, '');
}
