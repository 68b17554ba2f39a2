/** A packet is `width` consecutive elements that move together. Of the last one, only `valid` may exist. */
import { code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type ReductionOp, lifted } from './reduction.js';

export const packetOf = (type: ElementType, width: number): Source => code`array<${type}, ${width}>`;

/** `fn(packet, valid) -> array<T, width>` */
export function packetLoader(range: Range, width: number): Source {
  const packet = packetOf(range.type, width);
  return fn('load_packet')`(packet: u32, valid: u32) -> ${packet} {
    ${width === 4 && code`if (valid == 4u) { return ${range.loadQuad}(packet); }`}
    var items: ${packet};
    ${times(Math.min(width, 3), (k) => code`if (valid > ${k}u) { items[${k}] = ${range.load}(${width}u * packet + ${k}u); }`)}
    return items;
  }`;
}

/** `fn(packet, valid, items)`, for `valid` of at least 1. */
export function packetStorer(range: Range, width: number): Source {
  const quad = code`if (valid == 4u) {
      ${range.storeQuad}(packet, items);
      return;
    }
    ${times(3, (k) => code`if (valid > ${k}u) { ${range.storeOwned}(4u * packet + ${k}u, items[${k}]); }`)}`;
  return fn('store_packet')`(packet: u32, valid: u32, items: ${packetOf(range.type, width)}) {
    ${width === 4 ? quad : code`${range.store}(packet, items[0]);`}
  }`;
}

/** `fn(items, valid) -> T`, for `valid` of at least 1. */
export function packetReducer(itemType: ElementType, reduction: ReductionOp, width: number): Source {
  return fn('reduce_packet')`(items: ${packetOf(itemType, width)}, valid: u32) -> ${reduction.type} {
    var total = ${lifted(reduction, 'items[0]')};
    ${times(width - 1, (k) => code`if (valid > ${k + 1}u) { total = ${reduction.op}(total, ${lifted(reduction, `items[${k + 1}]`)}); }`)}
    return total;
  }`;
}
