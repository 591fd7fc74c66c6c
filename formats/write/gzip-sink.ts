import { createGzip } from 'node:zlib';
import { CHUNK_BYTES } from './encoder.js';
import type { Sink } from './sink.js';

/** Compresses on another thread, as one gzip member, which every reader takes. */
export function gzipSink(inner: Sink): Sink {
  const gzip = createGzip({ chunkSize: CHUNK_BYTES });
  let interrupt = (): void => {};
  const drained = (async () => {
    for await (const compressed of gzip) await inner.write(compressed);
  })();
  let failed = false;
  drained.catch(() => {
    failed = true;
    interrupt();
  });
  return {
    ...inner,
    async write(bytes) {
      await new Promise<void>((resolve) => {
        interrupt = resolve;
        gzip.write(bytes, () => resolve());
      });
      if (failed) await drained;
    },
    async finish() {
      gzip.end();
      await drained;
      return inner.finish();
    },
    async discard() {
      gzip.destroy();
      await inner.discard();
    },
  };
}
