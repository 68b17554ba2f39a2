/**
 * The interface to paging for the layers above. A launch binds the pages that it reaches by itself, so a caller only has
 * to cut long work into pieces. A piece is a run of consecutive elements that reaches few enough pages for one kernel.
 */
import type { Call } from './call.js';
import { floorPowerOfTwo } from '../core/math.js';
import { type Footprint, stepThrough } from '../ranges/footprint.js';
import { type Extent, quadOf, Range, type Reach } from '../ranges/range.js';
import { code, fn } from '../codegen/code.js';
import { uint } from '../codegen/parameter.js';
import type { Part, Source } from '../codegen/source.js';
import { pageBytesOf } from '../runtime/limits.js';
import { bytesOf, grouped, type Region, regionsOf } from './reach.js';

const MAX_PIECES = 2 ** 14;

/** Two bindings are kept free: one for a kernel's own small buffers, which can share it, and one for its faults. */
const SPARE_BINDINGS = 2;

/** Consecutive elements of another range. Quads pass straight through, so `first` must be a multiple of 4 unless the length is 1. */
export class Piece extends Range {
  private readonly offset: Source;

  constructor(
    private readonly base: Range,
    private readonly first: number,
    extent: Extent = { length: 1 },
  ) {
    super(base.type, base.readable, base.writable, extent, [base]);
    this.offset = uint('piece_start', first);
  }

  parts(): readonly Part[] {
    return ['piece', this.base, this.offset];
  }

  bits(): Range {
    return new Piece(this.base.bits(), this.first, this);
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(this.first + first, this.first + end);
  }

  override footprints(writes: boolean): Footprint[] {
    return this.base.footprints(writes).map((base) => stepThrough(base, this.first, 1, this.length));
  }

  protected loader(): Part {
    return this.shifted('load', this.base.load, this.type, this.offset);
  }

  protected storer(owned: boolean): Part {
    return this.shifted('store', owned ? this.base.storeOwned : this.base.store, this.type, this.offset);
  }

  protected override quadLoader(): Part {
    return this.shifted('load', this.base.loadQuad, quadOf(this.type), code`${this.offset} / 4u`);
  }

  protected override quadStorer(): Part {
    return this.shifted('store', this.base.storeQuad, quadOf(this.type), code`${this.offset} / 4u`);
  }

  private shifted(access: 'load' | 'store', callee: Source, type: Part, offset: Source): Part {
    return access === 'load'
      ? fn('load_piece')`(i: u32) -> ${type} { return ${callee}(${offset} + i); }`
      : fn('store_piece')`(i: u32, value: ${type}) { ${callee}(${offset} + i, value); }`;
  }
}

/** Whether the memory that `parts` reach takes at most `room` bindings. By default, two are left for the kernel's own use. */
export function fitsIn(call: Call, parts: Part, room = bindingsOf(call)): boolean {
  return !call.isLarge || fits(call, regionsOf(parts), room);
}

const bindingsOf = ({ runtime }: Call): number =>
  Math.max(1, runtime.limits.maxStorageBuffersPerShaderStage - SPARE_BINDINGS);

const fits = ({ runtime }: Call, regions: readonly Region[], room: number): boolean =>
  grouped(regions, room, runtime.allocator.maxBytes).length <= room;

/**
 * The length of the pieces in which to walk `ranges` together, a power of two, or nothing if they need not be cut.
 * `others` is whatever else the kernel mentions.
 */
export function pieceLength(
  call: Call,
  { length, deviceLength }: Extent,
  ranges: readonly Range[],
  others?: Part,
): number | undefined {
  if (!call.isLarge) return undefined;
  const pageBytes = pageBytesOf(call.runtime.limits);
  const within = (first: number, end: number): Region[] =>
    regionsOf(
      [ranges, others, deviceLength],
      ranges.map((range) => [range, first, Math.min(end, length)]),
    );
  // If one element already reaches a whole page, that memory is reached in any order, and cutting does not help.
  const scattered = within(0, 1).filter((region) => bytesOf(region) >= pageBytes && bytesOf(region) > 64);
  const walked = (first: number, end: number): Region[] =>
    within(first, end).filter(({ storage }) => !scattered.some((other) => other.storage === storage));
  const room = Math.max(bindingsOf(call) - scattered.length, Math.ceil(bindingsOf(call) / 2));
  const allFit = (size: number): boolean => {
    for (let first = 0; first < length; first += size)
      if (!fits(call, walked(first, first + size), room)) return false;
    return true;
  };

  // A piece that is one page of a vector needs no branch to choose its page.
  const widest = walked(0, length).reduce(
    (bytes, { storage, elementBytes }) => Math.max(bytes, storage.pages ? elementBytes : 0),
    0,
  );
  const longest = Math.max(4, floorPowerOfTwo(Math.min(pageBytes / widest, 2 * length - 1, 2 ** 31)));
  let size = longest;
  while (size >= 4 && size * MAX_PIECES >= length && !allFit(size)) size /= 2;
  if (size < 4 || size * MAX_PIECES < length) size = longest;
  // A range that goes on past the extent would be bound whole, so it is cut even if that makes only one piece.
  const hasSurplus = ranges.some((range) => range.length > length) && !fitsIn(call, ranges);
  return size < length || hasSurplus ? size : undefined;
}

/** The part of `extent` that is among the `size` elements from `first` on. */
export function extentOfPiece({ length, deviceLength }: Extent, first: number, size: number): Extent {
  const end = Math.min(first + size, length);
  const start = uint('piece_start', first);
  return {
    length: end - first,
    deviceLength:
      deviceLength && code`(clamp(${deviceLength}, ${start}, ${uint('piece_end', end)}) - ${start})`,
  };
}

/** Runs `body` for each piece in order, and at least once. `cut` gives the piece of a range. The pieces reuse the same scratch. */
export function eachPiece(
  call: Call,
  extent: Extent,
  size: number,
  body: (cut: (range: Range) => Range, piece: Extent, index: number) => void,
): void {
  for (let first = 0; first === 0 || first < extent.length; first += size) {
    const piece = extentOfPiece(extent, first, size);
    call.withOwnScratch(() => {
      body((range) => new Piece(range, first, piece), piece, first / size);
    });
  }
}
