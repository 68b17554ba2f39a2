/** Whole vectors between JavaScript data and stored bytes. */
import { ImpulseError, show } from '../core/errors.js';
import { times } from '../core/math.js';
import { checkValue, type DataOf, type ElementType, type ValueOf } from './element-type.js';

/** What a vector can be filled from: its values or, where reading gives a typed array, the numbers of that array. */
export type DataInput<T extends ElementType> =
  | Iterable<ValueOf<T>>
  | (DataOf<T> extends ArrayLike<infer Item extends number | bigint> ? Iterable<Item> : never);

/** @internal The result may share memory with `data`. */
export function toBytes(call: string, type: ElementType, data: unknown): Uint8Array {
  if (typeof data !== 'object' || data === null || !(Symbol.iterator in data)) {
    throw new ImpulseError(
      'invalid-argument',
      call,
      `the data is ${show(data)}; pass a typed array, an array or an iterable.`,
    );
  }
  const items = (
    Array.isArray(data) || ArrayBuffer.isView(data) ? data : [...(data as Iterable<unknown>)]
  ) as ArrayLike<unknown>;
  const { flat } = type.traits;
  const isFlat = flat && typeof items[0] !== 'object';
  const [itemType, lanes] = isFlat ? [flat.scalar ?? type, flat.lanes] : [type, 1];
  if (items.length % lanes !== 0) {
    const problem = `the data has ${items.length} numbers; ${type.name} needs a multiple of ${lanes}.`;
    throw new ImpulseError('length-mismatch', call, problem);
  }
  if (flat && isStoredAsRead(type) && data instanceof flat.array) {
    return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  }
  const view = new DataView(new ArrayBuffer((items.length / lanes) * type.bytes));
  const { traits } = itemType;
  const offsets = isFlat ? laneOffsets(type) : [0];
  for (let i = 0; i < items.length; i++) {
    if (!traits.accepts(items[i])) checkValue(call, `item ${i}`, itemType, items[i]);
    traits.write(view, Math.floor(i / lanes) * type.bytes + offsets[i % lanes], items[i]);
  }
  return new Uint8Array(view.buffer);
}

/** @internal The result may share memory with `bytes`. */
export function fromBytes<T extends ElementType>(type: T, bytes: ArrayBuffer): DataOf<T> {
  const { flat } = type.traits;
  const length = bytes.byteLength / type.bytes;
  const view = new DataView(bytes);
  if (!flat) return times(length, (i) => type.traits.read(view, i * type.bytes));
  if (isStoredAsRead(type)) return new flat.array(bytes);
  const { scalar = type, lanes } = flat;
  const offsets = laneOffsets(type);
  const numbers = new flat.array(length * lanes);
  for (let i = 0; i < numbers.length; i++) {
    numbers[i] = scalar.traits.read(view, Math.floor(i / lanes) * type.bytes + offsets[i % lanes]);
  }
  return numbers;
}

/** Where each number lies within one element, in bytes. */
function laneOffsets({ traits: { members, offsets = [] } }: ElementType): number[] {
  return members?.flatMap(({ type }, m) => laneOffsets(type).map((offset) => offsets[m] + offset)) ?? [0];
}

/** @internal Whether the stored bytes are already the typed array that reading gives. */
export function isStoredAsRead({ bytes, traits: { flat } }: ElementType): boolean {
  return flat !== undefined && flat.array.BYTES_PER_ELEMENT * flat.lanes === bytes;
}
