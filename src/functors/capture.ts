/** Ranges that a user's code reaches by index. */
import { checkRange, type Range, sizeOf, type Writable } from '../ranges/range.js';
import { Fault } from '../runtime/faults.js';
import type { ElementType } from '../types/element-type.js';
import { u32 } from '../types/scalars.js';
import { code, fn } from '../codegen/code.js';
import type { Emitter, Part, Source } from '../codegen/source.js';

/** A function on a range's elements, to interpolate into WGSL. */
export class Capture {
  /** @internal */
  readonly range: Range;
  /** @internal */
  readonly writes: boolean;
  /** @internal The index, and then any operands. */
  readonly argTypes: readonly ElementType[];
  /** @internal */
  readonly returns: ElementType | undefined;

  /** @internal */
  constructor(
    range: Range,
    private readonly accessor: Source,
    { writes, argTypes, returns }: Pick<Capture, 'writes' | 'argTypes' | 'returns'>,
  ) {
    this.range = range;
    this.writes = writes;
    this.argTypes = argTypes;
    this.returns = returns;
  }

  /** @internal */
  parts(): readonly Part[] {
    return [this.accessor];
  }

  /** @internal */
  emit(out: Emitter): string {
    return out.text(this.accessor);
  }
}

/** @internal What `${range}` stands for. */
export const loader = (range: Range): Capture =>
  new Capture(range, range, { writes: false, argTypes: [u32], returns: range.type });

/** @internal Statements that report `index` and run `exit` unless it is within `range`. */
export function boundsCheck(
  range: Range,
  index: Part,
  exit: Part,
  describe: (index: number) => string,
): Source {
  return code`if (${index} >= ${sizeOf(range)}) {
    ${new Fault('out-of-range', describe)}(${index});
    ${exit}
  }`;
}

/** @internal */
export function strayStore(index: number): string {
  const place = index < 2 ** 31 ? `${index}, past the end of` : `${index} (${index | 0} as an i32), outside`;
  return `a functor wrote to index ${place} its range; keep indices below the length.`;
}

/**
 * In a functor, `${writer(range)}(i, value)` stores an element. An index out of range stores nothing, and rejects
 * the next read.
 *
 * @example
 * const squares = gpu.vector(u32, 3);
 * forEach(counting(u32, 3), functor({ i: u32 })`${writer(squares)}(i, i * i)`);
 * await squares.read(); // => [0, 1, 4]
 */
export function writer(range: Writable): Capture {
  checkRange('writer', 'the range', range, 'write');
  const store = fn('write')`(i: u32, value: ${range.type}) {
    ${boundsCheck(range, 'i', 'return;', strayStore)}
    ${range.store}(i, value);
  }`;
  return new Capture(range, store, { writes: true, argTypes: [u32, range.type], returns: undefined });
}
