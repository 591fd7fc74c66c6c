import type { Column } from '../values/value.js';

/** What `describe`, `list`, `import`, `compile` and `refresh` return. */
export interface Description {
  readonly name: string;
  /** Null for an imported table. */
  readonly sql: string | null;
  readonly columns: readonly Column[];
  /** Rows in the flat relation. */
  readonly rows: bigint;
  readonly ftree: string;
  /** The paper's s(T), with the source relations as edges. */
  readonly cost: number;
  /** Values in the f-representation with nothing shared. A bigint only where a number would not be exact. */
  readonly singletons: number | bigint;
  /** Values really held, with shared subtrees counted once. */
  readonly storedValues: number;
  /** Size on disk. */
  readonly bytes: number;
  /** The f-tree again, with the sizes at each node. */
  readonly nodes: readonly NodeReport[];
  /** The sources that were replaced or dropped after this was compiled. */
  readonly staleSources: readonly string[];
  /** Present when asked for. */
  readonly expression?: string;
}

export interface NodeReport {
  readonly attributes: readonly string[];
  /** Values held at this node. */
  readonly storedValues: number;
  /** Values that it would hold with nothing shared. */
  readonly singletons: number | bigint;
  readonly children: readonly NodeReport[];
}

export interface Explanation {
  readonly steps: readonly StepReport[];
  /** The paper's s(f). */
  readonly planCost: number;
  /** s(T) of the result. */
  readonly resultCost: number;
  /** With `analyse`: the size of the records that the loader fetched. */
  readonly bytesRead?: number;
}

export interface StepReport {
  readonly operator: string;
  /** What the operator applies to, for people to read. Its wording may change. */
  readonly detail: string;
  /** The f-tree after the step. */
  readonly ftree: string;
  /** s(T) after the step. */
  readonly cost: number;
  /** With `analyse`. */
  readonly storedValues?: number;
  readonly ms?: number;
  /** With `analyse`: the f-tree with the sizes at each node. */
  readonly nodes?: readonly NodeReport[];
}

export interface Verification {
  readonly ok: boolean;
  readonly problems: readonly { readonly name: string; readonly message: string }[];
}
