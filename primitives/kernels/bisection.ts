/** Binary searches, as WGSL functions. Each ends within 32 steps and stays in `first..end`, whatever the data. */
import type { Range } from '../../src/ranges/range.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';

/** @internal Statements that return the first position in `first..end` whose item fails `isAhead`, or else `end`. */
export function bisect(range: Range, first: string, end: string, isAhead: (item: string) => Part): Source {
  return code`var low = ${first};
    var high = ${end};
    while (low < high) {
      let middle = low + (high - low) / 2u;
      let item = ${range.load}(middle);
      if (${isAhead('item')}) { low = middle + 1u; } else { high = middle; }
    }
    return low;`;
}

/** @internal `fn(value: T, first: u32, end: u32) -> u32`: the first position whose element is not before `value`. */
export function lowerBoundIn(sorted: Range, before: Source): Source {
  return fn('lower_bound')`(value: ${sorted.type}, first: u32, end: u32) -> u32 {
    ${bisect(sorted, 'first', 'end', (item) => code`${before}(${item}, value)`)}
  }`;
}

/** @internal `fn(value: T, first: u32, end: u32) -> u32`: the first position whose element is after `value`. */
export function upperBoundIn(sorted: Range, before: Source): Source {
  return fn('upper_bound')`(value: ${sorted.type}, first: u32, end: u32) -> u32 {
    ${bisect(sorted, 'first', 'end', (item) => code`!${before}(value, ${item})`)}
  }`;
}
