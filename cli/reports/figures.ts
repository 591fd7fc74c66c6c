/** A whole number with commas between its thousands. `toLocaleString` would load the locale data at start-up. */
export function grouped(whole: number | bigint): string {
  return String(BigInt(whole)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(whole: number | bigint, noun: string): string {
  return `${grouped(whole)} ${noun}${Number(whole) === 1 ? '' : 's'}`;
}

/** One decimal below 10, and none from there on. */
export function rounded(amount: number): string {
  return amount < 9.95 ? amount.toFixed(1) : grouped(Math.round(amount));
}

export function byteSize(bytes: number | bigint): string {
  let amount = Number(bytes);
  if (amount < 1000) return `${amount} B`;
  const units = ['kB', 'MB', 'GB', 'TB', 'PB'];
  let unit = 0;
  for (amount /= 1000; amount >= 999.5 && unit < units.length - 1; amount /= 1000) unit++;
  return `${rounded(amount)} ${units[unit]}`;
}

export function duration(seconds: number): string {
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  if (seconds < 600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return minutes < 60 ? `${minutes} min` : `${grouped(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}

export function milliseconds(ms: number): string {
  return ms < 999.5 ? `${rounded(ms)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

/** s(T) is a fraction found by linear programming. */
export function costText(cost: number): string {
  return String(Number(cost.toFixed(3)));
}
