import type { Layout } from '../ir/layout.js';
import type { IndexBounds } from './index-bounds.js';

interface HostBinding {
  /** The words in one element of its array. */
  readonly stride: number;
  /** The words on each side of its window that an access may reach. */
  readonly margin: number;
  readonly writes: boolean;
  readonly onlyStores: boolean;
  /** Set where a user's code may choose the index of a load. */
  readonly mayLoadOutOfRange: boolean;
}

/** A compiled kernel, which is the host's pipeline. */
export interface HostKernel {
  readonly id: number;
  readonly wasm: WebAssembly.Module;
  readonly layout: Layout;
  readonly bindings: readonly HostBinding[];
  readonly bounds: IndexBounds;
}
