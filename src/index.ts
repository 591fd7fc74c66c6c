/// <reference types="node" preserve="true" />
/** The public library. All that is exported here is kept in every later release. */
export type { Control, Progress } from './errors/control.js';
export { type ErrorCode, FdbError } from './errors/fdb-error.js';
export type {
  CompileOptions,
  DescribeOptions,
  ExplainOptions,
  ImportOptions,
  OpenOptions,
  Parameter,
  QueryOptions,
} from './execution/options.js';
export type { Description, Explanation, NodeReport, StepReport, Verification } from './execution/reports.js';
export type { Result, Row } from './execution/result.js';
export { open, type Store } from './execution/store.js';
export type { Table } from './execution/table.js';
export type { Column, ColumnType, Value } from './values/value.js';
