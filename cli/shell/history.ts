import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const HISTORY_SIZE = 1000;

/** Empty to keep no history. */
function historyPath(): string {
  return process.env.FDB_HISTORY ?? join(homedir(), '.fdb_history');
}

/** Newest first. The shell works without a history, so a file that cannot be read or written is no error. */
export function loadHistory(): string[] {
  try {
    const all = readFileSync(historyPath(), 'utf8').split('\n').filter(Boolean);
    const kept = all.slice(-HISTORY_SIZE);
    if (all.length > 2 * HISTORY_SIZE) writeFileSync(historyPath(), `${kept.join('\n')}\n`);
    return kept.reverse();
  } catch {
    return [];
  }
}

/** Appends, so that shells open at the same time keep each other's entries. */
export function saveHistory(entries: readonly string[]): void {
  try {
    appendFileSync(historyPath(), entries.map((entry) => `${entry}\n`).join(''), { mode: 0o600 });
  } catch {}
}

/** The lines of one statement become one entry, unless a comment or a quote needs its line break. */
export function historyEntries(lines: readonly string[]): string[] {
  const filled = lines.filter((line) => line.trim() !== '');
  const needsBreak = (line: string): boolean => /--|\$\w*\$|['"]/.test(line.replace(/'[^']*'|"[^"]*"/g, ''));
  if (filled.length <= 1 || filled.slice(0, -1).some(needsBreak)) return filled;
  return [filled.map((line) => line.trim()).join(' ')];
}
