/**
 * Starts loading the SQL parser, so that its WebAssembly compiles while the store is being opened.
 *
 * Left alone, V8 would go on to optimise the parser, which takes longer than most commands and delays their exit.
 * The flag holds for the whole process, which is why the library cannot set it.
 */
export async function startSqlParser(): Promise<void> {
  (await import('node:v8')).setFlagsFromString('--liftoff-only');
  await import('libpg-query');
}
