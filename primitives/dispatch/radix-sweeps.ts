/** The radix sort for devices on which a workgroup can safely look back at what others have published. */
import { Constant } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { fitsIn } from '../../src/call/pieces.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { ceilDiv } from '../../src/core/math.js';
import { type Extent, sizeOf } from '../../src/ranges/range.js';
import type { Order } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { countDigitsKernel, MAX_SWEPT, passesMade, sweepKernel, tableWords } from '../kernels/radix-sweep.js';
import type { DoubleBuffer } from '../kernels/records.js';
import { tilesOf } from '../kernels/tiles.js';
import { digitCountTiling, RADIX, RADIX_BITS, radixTiling, tileLength } from '../tuning/tilings.js';
import { type BitRange, wordMask } from './digits.js';
import { moveElements } from './for-each.js';

/**
 * Launches the passes, and returns a `u32` expression for how many of them move the records. It returns nothing if it
 * cannot be used. As with a scan in one pass, that is so on any stack but Dawn, and for records that one kernel cannot bind.
 */
export function sweepDigits(
  call: Call,
  buffers: DoubleBuffer,
  extent: Extent,
  order: Order,
  bits: BitRange,
  readDigit: Source,
): Source | undefined {
  const { runtime } = call;
  const [records, spare] = buffers;
  const { tiling } = radixTiling(runtime, records.whole.type, extent.length);
  const tiles = tilesOf(extent, tileLength(tiling));
  const digits = ceilDiv(order.bits, RADIX_BITS);
  const words = tableWords(digits, tiles.length);
  const fits = extent.length <= MAX_SWEPT && u32.bytes * words <= runtime.allocator.maxBytes;
  if (!tiling.cooperative || !runtime.backend.isDawn || !fits || !fitsIn(call, [records.whole, spare.whole]))
    return undefined;

  const table = call.scratch(u32, words);
  const wordsInUse =
    tiles.deviceLength && code`(${tableWords(digits, 0)}u + ${tiles.deviceLength} * ${RADIX}u)`;
  moveElements(call, new Constant(u32(0), table), table, { length: words, deviceLength: wordsInUse });
  const shared = {
    readDigit,
    table,
    digits,
    wanted: code`vec2u(${wordMask(bits, 0)}, ${wordMask(bits, 1)})`,
  };
  const { stripLength, ...counters } = digitCountTiling(runtime, tiling, digits, extent.length);
  const strips = {
    keys: records.keys,
    count: sizeOf(extent),
    stripLength: uint('strip_length', stripLength),
  };
  call.launch(
    countDigitsKernel,
    { ...shared, ...counters, ...strips },
    tilesOf(extent, stripLength),
    extent.length,
  );
  const passes = ceilDiv(bits[1], RADIX_BITS) - Math.floor(bits[0] / RADIX_BITS);
  for (let pass = 0; pass < passes; pass++) {
    const [from, to] = [buffers[pass % 2], buffers[1 - (pass % 2)]];
    const moved = { keys: from.keys, from: from.whole, to: to.whole, pass: uint('pass', pass) };
    call.launch(sweepKernel, { ...shared, ...tiling, ...moved }, tiles, extent.length);
  }
  return passesMade(table);
}
