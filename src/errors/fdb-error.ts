/** Stable: programs may branch on these. docs/library.md says when each is raised. */
export type ErrorCode =
  | 'BAD_OPTION'
  | 'BAD_NAME'
  | 'BAD_INPUT'
  | 'BAD_PARAMETER'
  | 'BAD_VALUE'
  | 'BAD_FTREE'
  | 'FILE_NOT_FOUND'
  | 'IO_ERROR'
  | 'SQL_SYNTAX'
  | 'BAD_QUERY'
  | 'UNSUPPORTED'
  | 'UNKNOWN_TABLE'
  | 'UNKNOWN_COLUMN'
  | 'AMBIGUOUS_COLUMN'
  | 'TYPE_MISMATCH'
  | 'NAME_TAKEN'
  | 'NOT_A_STORE'
  | 'STORE_CLOSED'
  | 'STORE_LOCKED'
  | 'STORE_CHANGED'
  | 'STORE_DAMAGED'
  | 'STORE_TOO_NEW'
  | 'LIMIT_EXCEEDED'
  | 'OUT_OF_MEMORY'
  | 'ABORTED';

/** Every failure that a user can cause or meet. The message gives the cause, the place and the remedy. */
export class FdbError extends Error {
  override readonly name = 'FdbError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Narrows what the engine's own invariants guarantee. A failure here is a fault in the engine. */
export function present<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined) throw new Error(`internal error: no ${what}`);
  return value;
}
