/** How near the f-tree that `compile` chooses comes to the smallest that an offline search finds. */
import { formatFTree } from '../../src/ftree/text.js';
import { prepareStore, withStore } from '../engines/store.js';
import { atMost, type Figures, nothingMeasured } from '../report/figures.js';
import { factor, whole } from '../report/format.js';
import type { Context, Section } from '../section.js';
import { eachJoin, sourcesOf } from '../workload/cases.js';
import type { DataSet, Join } from '../workload/workload.js';
import { searchAllFTrees } from './ftree-quality-search.js';

interface Row {
  readonly name: string;
  readonly chosen: string;
  readonly chosenValues: number;
  readonly best: string;
  readonly bestValues: number;
  readonly measured: number;
  readonly skipped: number;
}

/** The search makes no swap of more pairs than this many times the chosen f-tree's values, or this many if more. */
const REACH = { times: 1.25, values: 1_000_000 } as const;

async function measureJoin(context: Context, dataSet: DataSet, join: Join): Promise<Row> {
  const { name } = join;
  const sources = sourcesOf(dataSet, join);
  const path = await prepareStore(context, { ...sources, joins: [...sources.joins, join] });
  return withStore(path, async (store) => {
    const { ftree: chosen, storedValues: chosenValues } = await store.describe(name);
    const { factorisation } = (await store.read(name)).rows;
    const reach = context.quick ? chosenValues / 2 : Math.max(REACH.times * chosenValues, REACH.values);
    const found = searchAllFTrees(factorisation, reach);
    const { measured, skipped } = found;
    return { name, chosen, chosenValues, best: formatFTree(found), bestValues: found.storedValues, measured, skipped };
  });
}

function present(rows: readonly Row[]): Figures {
  if (rows.length === 0) return nothingMeasured('there are no joins');
  const ratioOf = ({ chosenValues, bestValues }: Row): number => (bestValues === 0 ? 1 : chosenValues / bestValues);
  const head = ['Join', 'Values, chosen', 'Values, best', 'Ratio', 'Roots measured', 'Too large', 'Best f-tree'];
  const cells = (row: Row): string[] => [
    ...[row.name, whole(row.chosenValues), whole(row.bestValues), factor(ratioOf(row))],
    ...[whole(row.measured), whole(row.skipped), row.best],
  ];
  return {
    blocks: [{ head, rows: rows.map(cells) }],
    targets: rows.map((row) => atMost(`F-tree of ${row.name}`, ratioOf(row), 1.25, 'the values of the best')),
    losses: [],
  };
}

export const ftreeQuality: Section<Row[]> = {
  name: 'ftrees',
  page: 'benchmarks',
  needsWorkload: true,
  measure: (context) => eachJoin(context, measureJoin),
  present,
};
