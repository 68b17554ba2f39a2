import { ceilDiv } from '../../../core/math.js';
import { MATH } from '../ir/program.js';

/** Runs workgroups `first` up to `end`, of `count` in all. */
type Entry = (first: number, end: number, count: number) => void;

const PAGE_BYTES = 2 ** 16;

/** Pages cost nothing until they are touched. A larger area is left to the garbage collector between uses. */
const KEPT_BYTES = 64 * 2 ** 20;

/**
 * The memory that kernels run in. It holds nothing between dispatches, so one serves the whole thread, however many
 * vectors and contexts there are. It never grows: that detaches a buffer, after which V8 makes every typed array in
 * the program check for it.
 */
export class LinearMemory {
  private static kept?: LinearMemory;
  private static large?: WeakRef<LinearMemory>;

  readonly words: Uint32Array;
  private readonly memory: WebAssembly.Memory;
  private readonly instances = new WeakMap<WebAssembly.Module, Entry>();

  private constructor(bytes: number) {
    const pages = ceilDiv(bytes, PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.words = new Uint32Array(this.memory.buffer);
  }

  /** Throws a `RangeError` if there is not that much memory. */
  static of(bytes: number): LinearMemory {
    if (bytes <= KEPT_BYTES) return (LinearMemory.kept ??= new LinearMemory(KEPT_BYTES));
    let area = LinearMemory.large?.deref();
    if (!area || area.words.byteLength < bytes) {
      // A power of two, so that a series of growing calls makes few areas.
      area = new LinearMemory(2 ** Math.ceil(Math.log2(bytes)));
      LinearMemory.large = new WeakRef(area);
    }
    return area;
  }

  entryOf(wasm: WebAssembly.Module): Entry {
    let run = this.instances.get(wasm);
    if (!run) {
      const imports = { host: { memory: this.memory }, math: MATH };
      this.instances.set(wasm, (run = new WebAssembly.Instance(wasm, imports).exports.run as Entry));
    }
    return run;
  }
}
