/** A real transform of complex data, whose two parts it takes as one more axis. */
import { Computed } from '../../iterators/computed.js';
import { slice } from '../../iterators/slice.js';
import { moveElements } from '../../primitives/dispatch/for-each.js';
import { include, runCall } from '../../src/call/call.js';
import type { Context } from '../../src/api/context.js';
import type { Range, Reach } from '../../src/ranges/range.js';
import { Stored } from '../../src/ranges/stored.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { convertedTo, isComplex } from '../views/boundary.js';

/** Calls `transform` on real ranges, twice as long, that stand for `x` and `out`. */
export function transformParts(
  name: string,
  math: Arithmetic,
  x: Range,
  out: Range,
  on: Context | undefined,
  transform: (input: Range, output: Range) => void,
): void {
  const [input, output] = [partsInMemory(x), partsInMemory(out)];
  if (input && output) {
    transform(input, output);
    return;
  }
  const [from, to] = [convertedTo(name, 'x', x, math.complex), convertedTo(name, 'out', out, math.complex)];
  runCall(name, { reads: { x }, writes: { out }, inPlace: 'any', replaces: true, on }, (call) => {
    // A view stores both parts at once, but the transform makes them apart.
    const results = call.scratch(math.complex, out.length);
    include(call, () => {
      transform(input ?? loadedParts(from, math), new Stored(math.real, 2 * out.length, results.storage));
    });
    moveElements(call, results, to, results);
  });
}

function partsInMemory(range: Range): Range | undefined {
  const place = range.contiguous();
  const scalar = range.type.traits.flat?.scalar;
  if (!place || !scalar || !isComplex(range.type)) return undefined;
  const start = place.offset / scalar.bytes;
  return slice(new Stored(scalar, start + 2 * range.length, place.storage), start);
}

function loadedParts(range: Range, math: Arithmetic): Range {
  const part = fn('complex_part')`(i: u32) -> ${math.real} {
    let z = ${range.load}(i / 2u);
    return select(z.x, z.y, i % 2u == 1u);
  }`;
  const reach = (first: number, end: number): Reach[] => [[range, Math.floor(first / 2), Math.ceil(end / 2)]];
  return new Computed('parts', math.real, { length: 2 * range.length }, { load: code`${part}(i)`, reach });
}
