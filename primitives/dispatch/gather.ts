/** Gathering. If the values have more pages than a kernel can bind, every index is visited once for each page. */
import { atSameIndex, Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { eachPiece, fitsIn, pieceLength } from '../../src/call/pieces.js';
import { type Extent, type Range, type Reach, sizeOf } from '../../src/ranges/range.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { moveElements } from './for-each.js';

/** For the indices, the output, their lengths and faults. */
const OTHER_BINDINGS = 4;

/**
 * @internal `output[i] = values[indices[i]]`. Unless the indices are known to be good, pass `guard`, an
 * `fn(index: u32) -> bool`. An index that fails it gives zero.
 */
export function gatherInto(
  call: Call,
  values: Range,
  indices: Range,
  output: Range,
  extent: Extent,
  guard?: Source,
): void {
  const { type } = values;
  const room = call.runtime.limits.maxStorageBuffersPerShaderStage - OTHER_BINDINGS;
  const size = fitsIn(call, values, Math.max(room, 1)) ? undefined : pieceLength(call, values, [values]);
  if (!size) {
    const read = fn('gather')`(given: ${indices.type}) -> ${type} {
      let index = u32(given);
      ${guard && code`if (!${guard}(index)) { return ${type}(); }`}
      return ${values.load}(index);
    }`;
    // The indices may be the values too, which are reached anywhere.
    const reach = (first: number, end: number): Reach[] => [
      [indices, first, end],
      [values, 0, values.length],
    ];
    moveElements(
      call,
      new Computed('gathered', type, extent, { load: code`${read}(${indices.load}(i))`, reach }),
      output,
      extent,
    );
    return;
  }
  eachPiece(call, values, size, (cut, piece, k) => {
    const first = uint('first', k * size);
    const store = code`let index = u32(value) - ${first};
      if (index < ${sizeOf(piece)}) { ${output.store}(i, ${cut(values).load}(index)); }
      ${guard && code`if (${first} == 0u && !${guard}(index)) { ${output.store}(i, ${type}()); }`}`;
    moveElements(
      call,
      indices,
      new Computed('gathered', indices.type, extent, { store, reach: atSameIndex(output) }),
      extent,
    );
  });
}
