import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** What one run of a section leaves in the output directory. */
export interface Saved {
  readonly date: string;
  readonly machine: string;
  readonly quick: boolean;
  /** `--names` left some cases out. */
  readonly partial: boolean;
  readonly seconds: number;
  /** Wrong answers and failures. */
  readonly problems: readonly string[];
  /** Null if the section failed outright. */
  readonly data: unknown;
}

export function save(directory: string, section: string, saved: Saved): void {
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, `${section}.json`), `${JSON.stringify(saved, null, 1)}\n`);
}

export function load(directory: string, section: string): Saved | null {
  const file = join(directory, `${section}.json`);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : null;
}
