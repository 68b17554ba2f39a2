/** Which memory a kernel can touch, found by following index intervals down through its ranges. */
import { roundUp } from '../math.js';
import { Range, type Reach } from '../ranges/range.js';
import { Stored } from '../ranges/stored.js';
import { Storage } from '../runtime/storage.js';
import { isList, isSource, type Part, type Source } from '../wgsl/source.js';
import { UserCode } from '../wgsl/user-code.js';

/** Bytes `start` up to `end` of a storage, all in one page. `start` is a multiple of 16. */
export interface Region {
  readonly storage: Storage;
  /** The storage itself, if it has no pages. */
  readonly page: Storage;
  readonly elementBytes: number;
  start: number;
  end: number;
}

export const bytesOf = ({ start, end }: Region): number => roundUp(end - start, 16);

const ANYWHERE: readonly Reach[] = [];

/** A region for each page that `root` can touch. A range that `known` does not list may be reached at any index. */
export function regionsOf(root: Part, known = ANYWHERE): Region[] {
  const regions = new Map<Storage, Region>();
  const visited = new Map<Source, readonly Reach[]>();

  const touch = (storage: Storage, from: number, to: number, elementBytes: number): void => {
    const { pages = [storage] } = storage;
    const size = pages[0].bytes;
    for (let k = Math.floor(from / size); k * size < Math.min(to, storage.bytes); k++) {
      const page = pages[k];
      const start = Math.max(from - (from % 16), page.start);
      const end = Math.min(roundUp(to, 16), page.start + page.bytes);
      const region = regions.get(page) ?? { storage, page, elementBytes, start, end };
      region.start = Math.min(region.start, start);
      region.end = Math.max(region.end, end);
      regions.set(page, region);
    }
  };

  const enter = ([range, from, to]: Reach): void => {
    const [first, end] = [Math.max(from, 0), Math.min(to, range.length)];
    if (first >= end) return;
    const { bytes } = range.type;
    if (range instanceof Stored) touch(range.storage, first * bytes, end * bytes, bytes);
    else visit(range.parts(), range.reach?.(first, end) ?? ANYWHERE);
  };

  const visit = (part: Part, reached: readonly Reach[]): void => {
    if (isList(part)) for (const item of part) visit(item, reached);
    if (!isSource(part) || visited.get(part) === reached) return;
    visited.set(part, reached);
    if (part instanceof Storage) {
      touch(part, 0, part.bytes, 4);
    } else if (part instanceof Range) {
      const own = reached.filter(([range]) => range === part);
      if (own.length === 0) enter([part as Range, 0, part.length]);
      own.forEach(enter);
    } else {
      // A user's code indexes a range as it likes, even one that the view around it also walks in order.
      visit(part.parts(), part instanceof UserCode ? ANYWHERE : reached);
    }
  };

  visit(root, known);
  return [...regions.values()];
}

/** Groups regions for one binding each: the smallest together, until there are only `room` groups or no more fit. */
export function grouped(regions: readonly Region[], room: number, maxBytes: number): Region[][] {
  const groups: Region[][] = [];
  let excess = regions.length - room;
  let filled = Infinity;
  for (const region of regions.toSorted((a, b) => bytesOf(a) - bytesOf(b))) {
    filled += bytesOf(region);
    if (excess > 0 && filled <= maxBytes) {
      groups[groups.length - 1].push(region);
      excess--;
    } else {
      groups.push([region]);
      filled = bytesOf(region);
    }
  }
  return groups;
}
