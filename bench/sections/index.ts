import { discovery } from '../discovery.js';
import { ftreeQuality } from '../experiments/ftree-quality.js';
import type { Section } from '../section.js';
import { compile } from './compile.js';
import { firstExperiment } from './experiment-1.js';
import { secondExperiment } from './experiment-2.js';
import { thirdExperiment } from './experiment-3.js';
import { fourthExperiment } from './experiment-4.js';
import { exporting } from './export.js';
import { importing } from './import.js';
import { joins } from './joins.js';
import { paging } from './paging.js';
import { point } from './point.js';
import { queries } from './queries.js';
import { scale } from './scale.js';
import { tuning } from './tuning.js';

/** In the order that they run. `compile` comes first, so that the others use the tables that it had DuckDB make. */
export const SECTIONS: readonly Section[] = [
  compile,
  queries,
  exporting,
  importing,
  point,
  scale,
  joins,
  paging,
  tuning,
  discovery,
  ftreeQuality,
  firstExperiment,
  secondExperiment,
  thirdExperiment,
  fourthExperiment,
];
