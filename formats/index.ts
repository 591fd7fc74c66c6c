/// <reference types="node" preserve="true" />
export { type ReadOptions, readTable } from './read/read-table.js';
export type { OutputFormat } from './write/output-formats.js';
export { type WriteOptions, type WriteSummary, writeResult } from './write/write-result.js';
