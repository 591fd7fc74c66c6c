/** Checksums are made to fit, so that each mutation reaches the code behind them. */
import { crc32 } from 'node:zlib';
import { decode } from '@msgpack/msgpack';
import { expect, test } from 'vitest';
import { FdbError } from '../../src/errors/fdb-error.js';
import { claimMemory, withMemoryLimit } from '../../src/errors/memory-budget.js';
import { countRows } from '../../src/factorisation/count.js';
import { keyOf } from '../../src/ftree/ftree.js';
import { resolveFTree } from '../../src/ftree/target.js';
import { formatFTree, parseFTree } from '../../src/ftree/text.js';
import { decodeArchive, encodeArchive } from '../../src/storage/archive.js';
import { checkLoaded } from '../../src/storage/loader/check-loaded.js';
import { loadRange } from '../../src/storage/loader/load-range.js';
import { Loader } from '../../src/storage/loader/loader.js';
import { encodeRecords } from '../../src/storage/records/encode-records.js';
import { demand } from '../../src/storage/records/malformed.js';
import { ARRAY32, fixedWidth, pack, UINT32 } from '../../src/storage/records/message-pack.js';
import { random, readRows, wholeOf } from '../support/model.js';
import { long } from '../support/scratch.js';
import { alter, corrupt } from './mutate.js';
import { contentsOf, namedTable, randomFactorisation } from './samples.js';

const MEMORY_CAP = 64 * 2 ** 20;
const CPU_CAP_MS = 2000;

const words = Array.from({ length: 150 }, (_, i) => [i % 7, `${i} is a number of things`, Math.sqrt(i)]);
const samples = [
  ...Array.from({ length: 24 }, (_, seed) => randomFactorisation(seed, 12)),
  namedTable(['a', 'b', 'c'], words),
  namedTable(['a'], []),
];

/** Each attempt must return or throw an FdbError, within the caps, and both must happen. */
function survive(what, attempt) {
  const rng = random(3);
  const tally = { what, accepted: 0, refused: 0, slowestMs: 0, growthMiB: 0 };
  const before = process.memoryUsage.rss();
  for (let input = 0; input < (long ? 100_000 : 350); input++) {
    const start = process.cpuUsage();
    try {
      withMemoryLimit(MEMORY_CAP, () => attempt(rng));
      tally.accepted++;
    } catch (error) {
      if (!(error instanceof FdbError)) throw new Error(`input ${input} to ${what}`, { cause: error });
      tally.refused++;
    }
    tally.slowestMs = Math.max(tally.slowestMs, process.cpuUsage(start).user / 1000);
    tally.growthMiB = Math.max(tally.growthMiB, (process.memoryUsage.rss() - before) / 2 ** 20);
  }
  expect(Math.min(tally.accepted, tally.refused)).toBeGreaterThan(20);
  expect(tally.slowestMs).toBeLessThan(CPU_CAP_MS);
  expect(tally.growthMiB).toBeLessThan(512);
  if (long) console.log(tally);
}

function mutated(rng, bytes) {
  return rng() < 0.3 ? corrupt(rng, bytes) : pack(alter(rng, decode(bytes)));
}

function withMutatedRecord(rng, records) {
  const number = rng() < 0.3 ? 0 : rng.below(records.length);
  const body = mutated(rng, records[number].subarray(1, -5));
  return records.with(number, Buffer.concat([Buffer.of(0x92), body, fixedWidth(UINT32, crc32(body, number))]));
}

/** What passes every check must be fit for the engine. */
function use(factorisation) {
  const rows = wholeOf(factorisation);
  const count = rows.count < 20n ? rows.count : 20n;
  if (countRows(factorisation) >= 0n && readRows({ ...rows, count }).length !== Number(count))
    throw new Error('miscounted');
}

test('stored records', { timeout: 3_600_000 }, () => {
  const stores = samples.map(({ columns, factorisation }) => ({
    schema: { columns, ftree: factorisation.ftree },
    records: [...encodeRecords(factorisation, 12)],
  }));
  survive('stored records', (rng) => {
    const { schema, records } = rng.pick(stores);
    const changed = withMutatedRecord(rng, records);
    const source = {
      bytes: changed.reduce((sum, record) => sum + record.length, 0),
      fetch: (number) => changed[number] ?? demand(false, 'a record is missing'),
      damaged: (reason) => new FdbError('STORE_DAMAGED', reason),
    };
    const loader = new Loader(schema, source, (bytes) => claimMemory(bytes, 1));
    const code = rng.below(6);
    countRows(loadRange(loader, keyOf(schema.ftree.roots[0]), code, code + 1));
    const problem = checkLoaded(loader.factorisation);
    if (problem !== null) throw source.damaged(problem);
    use(loader.factorisation);
  });
});

test('msgpack exports', { timeout: 3_600_000 }, () => {
  const archives = samples.map((named) => [...encodeArchive(named, 'SELECT 1')]);
  survive('msgpack exports', (rng) => {
    const parts = rng.pick(archives);
    const [signature, description, records] = [parts[0].subarray(0, 16), parts[0].subarray(16, -5), parts.slice(1, -1)];
    const count = fixedWidth(ARRAY32, records.length);
    const content = rng.pick([
      () => Buffer.concat([signature, mutated(rng, description), count, ...records]),
      () => Buffer.concat([parts[0], ...withMutatedRecord(rng, records)]),
      () => corrupt(rng, Buffer.concat(parts.slice(0, -1))),
    ])();
    const restored = decodeArchive(Buffer.concat([content, fixedWidth(UINT32, crc32(content))]));
    use(restored.factorisation);
    const again = decodeArchive(Buffer.concat([...encodeArchive(restored, restored.sql)]));
    if (contentsOf(again) !== contentsOf(restored)) throw new Error('an accepted export is not exported as it is');
  });
});

test('f-tree text', { timeout: 3_600_000 }, () => {
  const texts = ['item(oid,location(dispatcher))', 'a=b(c,"odd ""name"""(d=e)),f', ' é ( x.y , "(" ) ', 'a'];
  const pieces = ['(', ')', ',', '=', '"', '""', ' ', '\n', '\0', '\ud800', '😀', 'a', 'OID', '()', '__proto__'];
  const mutate = (rng, text) => {
    const at = rng.below(text.length + 1);
    const piece = rng() < 0.2 ? text.slice(rng.below(text.length)) : rng.pick(pieces);
    const put = rng() < 0.01 ? rng.pick([piece, 'x(']).repeat(rng.below(20_000)) : rng() < 0.7 ? piece : '';
    const changed = text.slice(0, at) + put + text.slice(at + rng.below(3));
    return rng() < 0.5 && changed.length < 1000 ? mutate(rng, changed) : changed;
  };
  survive('f-tree text', (rng) => {
    const text = mutate(rng, rng.pick(texts));
    const printed = formatFTree({ roots: parseFTree(text) });
    if (formatFTree({ roots: parseFTree(printed) }) !== printed) throw new Error(`${printed} does not read back`);
    if (rng() < 0.3) resolveFTree(text, ['item', 'oid', 'location', 'dispatcher']);
  });
});
