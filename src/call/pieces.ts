/** Cuts work that walks its ranges in order into pieces, each of which reaches few enough pages for one kernel. */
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

/** A kernel's own small buffers, which can share a binding, and its faults. */
const SPARE_BINDINGS = 2;

/** Consecutive elements of another range. They keep their quads, so `first` is a multiple of 4 unless there is only one. */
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

/** Whether all that `parts` reach takes at most `room` bindings. By default, all but a few for the kernel's own buffers. */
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
  // What even one element needs much of is reached in any order, and no cut makes it smaller.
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

/** Runs `body` for each piece in order, with a way to cut it from a range. There is always one, and all share their scratch. */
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
