/** A chunk is `width` consecutive elements that move together. Of the last one, only `valid` may exist. */
import { code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { Tiling } from '../tuning/tilings.js';
import { type Fold, lifted } from './reduction.js';

export const chunkOf = (type: ElementType, width: number): Source => code`array<${type}, ${width}>`;

/** The number of this invocation's tile. */
export const tileIndex = ({
  cooperative,
  workgroupSize,
}: Pick<Tiling, 'cooperative' | 'workgroupSize'>): string =>
  cooperative ? 'group' : `group * ${workgroupSize}u + lane`;

/** `fn(chunk, valid) -> array<T, width>` */
export function chunkLoader(range: Range, width: number): Source {
  const chunk = chunkOf(range.type, width);
  return fn('load_chunk')`(chunk: u32, valid: u32) -> ${chunk} {
    ${width === 4 && code`if (valid == 4u) { return ${range.loadQuad}(chunk); }`}
    var items: ${chunk};
    ${times(Math.min(width, 3), (k) => code`if (valid > ${k}u) { items[${k}] = ${range.load}(${width}u * chunk + ${k}u); }`)}
    return items;
  }`;
}

/** `fn(chunk, valid, items)`, for `valid` of at least 1. */
export function chunkStorer(range: Range, width: number): Source {
  const quad = code`if (valid == 4u) {
      ${range.storeQuad}(chunk, items);
      return;
    }
    ${times(3, (k) => code`if (valid > ${k}u) { ${range.storeOwned}(4u * chunk + ${k}u, items[${k}]); }`)}`;
  return fn('store_chunk')`(chunk: u32, valid: u32, items: ${chunkOf(range.type, width)}) {
    ${width === 4 ? quad : code`${range.store}(chunk, items[0]);`}
  }`;
}

/** `fn(items, valid) -> T`, for `valid` of at least 1. */
export function chunkFolder(itemType: ElementType, fold: Fold, width: number): Source {
  return fn('fold_chunk')`(items: ${chunkOf(itemType, width)}, valid: u32) -> ${fold.type} {
    var total = ${lifted(fold, 'items[0]')};
    ${times(width - 1, (k) => code`if (valid > ${k + 1}u) { total = ${fold.op}(total, ${lifted(fold, `items[${k + 1}]`)}); }`)}
    return total;
  }`;
}
