import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const ARTISTS = 2000;
const CITIES =
  `Amsterdam Athens Berlin Brussels Budapest Copenhagen Dublin Glasgow Helsinki Istanbul Lisbon London Madrid
  Milan Oslo Oxford Paris Prague Rome Stockholm Vienna Warsaw Zagreb Zurich`.split(/\s+/);

/** Writes fans.csv, songs.csv and concerts.csv, the same every time. Returns the rows of their join on `artist`. */
export function generateTables(directory) {
  let state = 2012;
  const between = (low, high) => {
    state = (state * 48271) % 2147483647;
    return low + (state % (high - low + 1));
  };
  const tables = { fans: ['artist,fan'], songs: ['artist,song'], concerts: ['artist,city,year'] };
  let joinRows = 0;
  for (let artist = 1; artist <= ARTISTS; artist++) {
    const [fans, songs, concerts] = [between(50, 350), between(20, 100), between(20, 80)];
    for (let i = 0, fan = 0; i < fans; i++) {
      fan += between(1, 250);
      tables.fans.push(`${artist},${fan}`);
    }
    for (let i = 0; i < songs; i++) tables.songs.push(`${artist},${tables.songs.length}`);
    for (let i = 0; i < concerts; i++) {
      tables.concerts.push(`${artist},${CITIES[between(0, CITIES.length - 1)]},${between(1990, 2025)}`);
    }
    joinRows += fans * songs * concerts;
  }
  for (const [name, lines] of Object.entries(tables))
    writeFileSync(join(directory, `${name}.csv`), `${lines.join('\n')}\n`);
  return joinRows;
}
