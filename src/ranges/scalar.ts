import { ImpulseError } from '../core/errors.js';
import { Stored } from './stored.js';
import { bitsOf } from '../types/bits.js';
import { checkValue, type ElementType, TypedValue, typedValue, type ValueOf } from '../types/element-type.js';
import type { Emitter, Part } from '../codegen/source.js';

/**
 * One value on the device, from an algorithm or from `gpu.scalar`. `await` it to read it, or use it without waiting: in a functor, as the count of
 * a `take`, or wherever an algorithm takes a value. It needs no `destroy`.
 *
 * @example
 * const x = gpu.vector(f32, [1, 3]);
 * const total = reduce(x);
 * transform(x, x, functor({ v: f32 }, f32)`v / ${total}`);
 * await x.read(); // => [0.25, 0.75]
 */
export class Scalar<T extends ElementType = ElementType> implements PromiseLike<ValueOf<T>> {
  readonly type: T;
  /** @internal */
  readonly cell: Stored<T>;

  /** @internal */
  constructor(cell: Stored<T>) {
    this.type = cell.type;
    this.cell = cell;
  }

  get [Symbol.toStringTag](): string {
    return `a Scalar of ${this.type.name}`;
  }

  async read(): Promise<ValueOf<T>> {
    const { storage } = this.cell;
    storage.runtime.checkAlive('read');
    const bytes = await storage.runtime.queue.read('read', storage, 0, this.type.bytes);
    return this.type.traits.read(new DataView(bytes), 0);
  }

  /**
   * Replaces the value, in order with queued calls. Unlike a vector's `write`, this can be recorded, so a recording can
   * carry state from one replay to the next.
   *
   * @example
   * const x = gpu.vector(f32, [1, 2]);
   * const total = gpu.scalar(f32, 10);
   * const step = gpu.record(() => total.set(reduce(x, { init: total })));
   * step.replay();
   * step.replay();
   * await total; // => 16
   */
  set(value: Operand<T>): void {
    this.cell.storage.runtime.transfers.assign('set', this, toOperand('set', 'the value', this.type, value));
  }

  then<Fulfilled = ValueOf<T>, Rejected = never>(
    onFulfilled?: ((value: ValueOf<T>) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    return this.read().then(onFulfilled, onRejected);
  }

  /** @internal */
  parts(): readonly Part[] {
    return ['scalar', this.cell];
  }

  /** @internal */
  emit(out: Emitter): string {
    return `${out.text(this.cell.load)}(0u)`;
  }
}

/** One value for an algorithm: plain, typed, or still on the device. */
export type Operand<T extends ElementType> = ValueOf<T> | TypedValue<T> | Scalar<T>;

/** @internal */
export function toOperand(
  call: string,
  name: string,
  type: ElementType,
  value: unknown,
): TypedValue | Scalar {
  if (!(value instanceof TypedValue || value instanceof Scalar)) {
    checkValue(call, name, type, value);
    return typedValue(type, value);
  }
  const operand = value as TypedValue | Scalar;
  if (operand.type === type) return operand;
  throw new ImpulseError(
    'type-mismatch',
    call,
    `${name} has type ${operand.type.name}; pass a value of ${type.name}.`,
  );
}

/** @internal The same operand as `bitsOf` its type. */
export function operandBits(operand: TypedValue | Scalar): TypedValue | Scalar {
  const bits = bitsOf(operand.type);
  return operand instanceof Scalar
    ? new Scalar(new Stored(bits, 1, operand.cell.storage))
    : new TypedValue(bits, operand.parameter);
}
