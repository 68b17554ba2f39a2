import { slice } from '../../iterators/slice.js';
import type { Call } from '../../src/call/call.js';
import { roundUp } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { Stored } from '../../src/ranges/stored.js';
import type { Storage } from '../../src/runtime/storage.js';
import type { ElementType } from '../../src/types/element-type.js';

/** The bytes that an array takes in work memory, where each starts at a multiple of 16. */
export const workSize = (type: ElementType, length: number): number => roundUp(type.bytes * length, 16);

/** One execution of a plan: its call, and its work memory, which is the caller's `area` or else pooled scratch. */
export class PlanExecution {
  private readonly idle: Storage[] = [];
  private top: number;

  constructor(
    readonly call: Call,
    private readonly area?: { readonly storage: Storage; readonly offset: number },
    /** The unscaled output, if it is of the arithmetic's type and so can serve as work memory between axes. */
    readonly outputAsWork?: Range,
  ) {
    this.top = area?.offset ?? 0;
  }

  /** Lends work memory while `body` runs. */
  borrow(type: ElementType, length: number, body: (work: Range) => void): void {
    if (!this.area) {
      this.borrowPooled(type, length, body);
      return;
    }
    const [bytes, start] = [workSize(type, length), this.top / type.bytes];
    this.top += bytes;
    body(slice(new Stored(type, start + length, this.area.storage), start));
    this.top -= bytes;
  }

  /** Lends pooled scratch even if there is an area. It is for memory that `workBytes` could not foresee. */
  borrowPooled(type: ElementType, length: number, body: (work: Range) => void): void {
    const bytes = workSize(type, length);
    const reusable = this.idle.findIndex((storage) => storage.bytes >= bytes);
    const storage = reusable < 0 ? this.call.scratch(type, length).storage : this.idle.splice(reusable, 1)[0];
    body(new Stored(type, length, storage));
    this.idle.push(storage);
  }
}
