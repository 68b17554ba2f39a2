/** Elements that are narrower than a word, and so share one. */
import { times } from '../core/math.js';
import type { Storage } from '../runtime/storage.js';
import type { ElementType } from '../types/element-type.js';
import { code, fn, list } from '../codegen/code.js';
import type { Part } from '../codegen/source.js';
import { accessor } from './accessor.js';

/** The words that hold consecutive `values`, whose number must fill whole words. */
export function packWords(type: ElementType, values: readonly Part[]): Part[] {
  const encoded = values.flatMap((value) => type.traits.encode(value));
  const share = 4 / type.bytes;
  const shifted = encoded.map((word, k) =>
    k % share === 0 ? word : code`(${word} << ${8 * type.bytes * (k % share)}u)`,
  );
  return times(values.length / share, (w) => list(shifted.slice(w * share, (w + 1) * share), ' | '));
}

/** `fn(i: u32) -> T` */
export function packedLoader(storage: Storage, type: ElementType): Part {
  const share = 4 / type.bytes;
  return fn('load')`(i: u32) -> ${type} {
    let word = ${accessor(storage, 'load', 1)}(i / ${share}u) >> (i % ${share}u * ${8 * type.bytes}u);
    return ${type.traits.decode(['word'])};
  }`;
}

/** `fn(i: u32, value: T)`. Other invocations may store to the same word, so it replaces only its own bits, atomically. */
export function packedStorer(storage: Storage, type: ElementType): Part {
  const share = 4 / type.bytes;
  return fn('store')`(i: u32, value: ${type}) {
    let shift = i % ${share}u * ${8 * type.bytes}u;
    ${accessor(storage, 'storeBits', 1)}(i / ${share}u, 0x${'ff'.repeat(type.bytes)}u << shift, ${type.traits.encode('value')[0]} << shift);
  }`;
}
