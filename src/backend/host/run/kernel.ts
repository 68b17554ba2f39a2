import type { Layout } from '../ir/layout.js';
import type { IndexBounds } from './index-bounds.js';

/** A compiled kernel, which is the host's pipeline. */
export interface HostKernel {
  readonly wasm: WebAssembly.Module;
  readonly layout: Layout;
  /** `stride` is the words in one element of the binding's array. */
  readonly bindings: readonly { readonly stride: number; readonly writes: boolean }[];
  readonly bounds: IndexBounds;
}
