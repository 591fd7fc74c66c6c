import type { Store } from '../../src/index.js';

/** A store that is opened when first needed, and stays open with what it has loaded. */
export class StoreHandle {
  readonly path: string;
  readonly memoryLimit: number | undefined;
  #store: Store | null = null;

  constructor(path: string, memoryLimit: number | undefined) {
    this.path = path;
    this.memoryLimit = memoryLimit;
  }

  async open({ create = false } = {}): Promise<Store> {
    const { open } = await import('../../src/index.js');
    this.#store ??= await open(this.path, { create, memoryLimit: this.memoryLimit });
    return this.#store;
  }

  async close(): Promise<void> {
    const store = this.#store;
    this.#store = null;
    await store?.close();
  }
}
