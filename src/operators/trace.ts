import type { Factorisation } from '../factorisation/factorisation.js';

/** Hears of each step of an operator that takes several. `detail` says, for people, what the step applied to. */
export type Trace = (operator: string, detail: () => string, result: Factorisation) => void;
