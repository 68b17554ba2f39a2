/** Ranges that a user's code reaches by index. */
import { ImpulseError } from '../core/errors.js';
import { checkRange, type Mutable, type Range, sizeOf, type Writable } from '../ranges/range.js';
import { Fault } from '../runtime/faults.js';
import type { ElementType } from '../types/element-type.js';
import { type I32, i32, type U32, u32 } from '../types/scalars.js';
import { code, fn } from '../codegen/code.js';
import type { Emitter, Part, Source } from '../codegen/source.js';

/** A function on a range's elements, to interpolate into WGSL. */
export class Capture {
  /** @internal */
  readonly range: Range;
  /** @internal */
  readonly writes: boolean;
  /** @internal The index, and then any element. */
  readonly argTypes: readonly ElementType[];
  /** @internal */
  readonly returns: ElementType | undefined;

  /** @internal */
  constructor(
    range: Range,
    writes: boolean,
    private readonly accessor: Source,
    returns: ElementType | undefined,
  ) {
    this.range = range;
    this.writes = writes;
    this.argTypes = writes ? [u32, range.type] : [u32];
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
export const loader = (range: Range): Capture => new Capture(range, false, range, range.type);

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

function strayStore(index: number): string {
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
  return new Capture(range, true, store, undefined);
}

const OPERATIONS = ['add', 'sub', 'min', 'max', 'and', 'or', 'xor', 'exchange'] as const;

/**
 * In a functor, `${atomics(range).add}(i, value)` updates an element atomically and returns its old value.
 * The range is an integer vector, or a slice, stride or permutation of one.
 *
 * @example
 * const votes = gpu.vector(u32, 2);
 * forEach(gpu.vector(u32, [1, 0, 1]), functor({ choice: u32 })`${atomics(votes).add}(choice, 1u)`);
 * await votes.read(); // => [1, 2]
 */
export function atomics(
  range: Mutable<U32> | Mutable<I32>,
): Record<'add' | 'sub' | 'min' | 'max' | 'and' | 'or' | 'xor' | 'exchange', Capture> {
  const { type, addressable } = checkRange('atomics', 'the range', range, 'read write');
  if ((type !== u32 && type !== i32) || !addressable) {
    const problem = `the range is a ${addressable ? 'vector' : 'computed view'} of ${type.name}; pass u32 or i32 elements that are in memory.`;
    throw new ImpulseError('type-mismatch', 'atomics', problem);
  }
  const capture = (operation: string): Capture => {
    const { traits } = type;
    const apply = (name: string, operand: Part): Part =>
      range.atomic?.(`atomic${name[0].toUpperCase()}${name.slice(1)}`, 'i', operand);
    const [word] = traits.encode('value');
    // Memory holds unsigned words, among which negative numbers are the largest. So a signed minimum or maximum
    // is a compare-and-swap loop. naga wants a return after it.
    const update =
      type === i32 && (operation === 'min' || operation === 'max')
        ? code`var old = 0i;
          loop {
            old = ${traits.decode([apply('or', '0u')])};
            let kept = ${operation}(old, value) == old;
            if (kept || ${apply('compareExchangeWeak', code`bitcast<u32>(old), ${word}`)}) { break; }
          }
          return old;`
        : code`return ${traits.decode([apply(operation, word)])};`;
    const accessor = fn(`atomic_${operation}`)`(i: u32, value: ${type}) -> ${type} {
      ${boundsCheck(range, 'i', code`return ${type}();`, strayStore)}
      ${update}
    }`;
    const source: Source = { parts: () => [operation, range, accessor], emit: (out) => out.text(accessor) };
    return new Capture(range, true, source, type);
  };
  return Object.fromEntries(OPERATIONS.map((operation) => [operation, capture(operation)])) as ReturnType<
    typeof atomics
  >;
}
