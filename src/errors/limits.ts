/** Limits on input, all well above real use. docs/limits.md lists them for users. */
export const LIMITS = {
  /** Bytes in one field of an imported file. */
  fieldBytes: 64 * 2 ** 20,
  /** Bytes in one row of an imported file. */
  rowBytes: 256 * 2 ** 20,
  /** Columns in one table or result. */
  columns: 2000,
  /** Rows in one imported table, and entries in one f-tree node. */
  entries: 2 ** 31 - 2,
  /** Bytes of distinct text in one column. */
  dictionaryBytes: 2 ** 31 - 1,
  /** Bytes that a `msgpack` export may unpack to. The memory budget applies too. */
  unpackedBytes: 16 * 2 ** 30,
  /** Bytes of SQL text. */
  sqlBytes: 4 * 2 ** 20,
  /** Depth of nested expressions, joins and subqueries. */
  sqlNesting: 500,
  /** Columns and parts of expressions in one statement, with each use of an alias or WITH query written out. */
  sqlTerms: 1_000_000,
  /** Bits in an integer that an expression computes. */
  integerBits: 65_536,
  /** Nodes on one path of an f-tree. */
  ftreeDepth: 2048,
  /** Characters in the name of a factorisation. */
  nameLength: 200,
} as const;
