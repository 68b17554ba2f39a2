/** Which memory a kernel can touch, found by following index intervals down through its ranges. */
import { roundUp } from '../core/math.js';
import { Range, type Reach, type Reaching } from '../ranges/range.js';
import { Stored } from '../ranges/stored.js';
import { Storage } from '../runtime/storage.js';
import { isList, isSource, type Part, type Source } from '../codegen/source.js';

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

const isReaching = (source: Source): source is Reaching => (source as Partial<Reaching>).reach !== undefined;

/** What is known about the code being walked: the indices `i` of the view that it is in, and where they lead. */
interface Known {
  readonly own?: readonly [first: number, end: number];
  readonly reached: readonly Reach[];
}

const NOTHING_KNOWN: Known = { reached: [] };

/** A region for each page that `root` can touch. A range that `reached` does not list may be reached at any index. */
export function regionsOf(root: Part, reached: readonly Reach[] = []): Region[] {
  const regions = new Map<Storage, Region>();
  const visited = new Map<Source, Known>();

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
    else visit(range.parts(), { own: [first, end], reached: range.reach?.(first, end) ?? [] });
  };

  const visit = (part: Part, known: Known): void => {
    if (isList(part)) for (const item of part) visit(item, known);
    if (!isSource(part) || visited.get(part) === known) return;
    visited.set(part, known);
    if (part instanceof Storage) {
      touch(part, 0, part.bytes, 4);
    } else if (part instanceof Range) {
      const listed = known.reached.filter(([range]) => range === part);
      if (listed.length === 0) enter([part as Range, 0, part.length]);
      listed.forEach(enter);
    } else if (isReaching(part) && known.own) {
      visit(part.parts(), { reached: part.reach(...known.own) });
    } else {
      // A user's code indexes a range as it likes, even one that the view around it also walks in order.
      visit(part.parts(), part.userWords ? NOTHING_KNOWN : known);
    }
  };

  visit(root, { reached });
  return [...regions.values()];
}

/** Divides regions into groups that each take one binding. It merges the smallest of one kind until there are `room` groups or no more fit. */
export function grouped(
  regions: readonly Region[],
  room: number,
  maxBytes: number,
  kindOf?: (region: Region) => unknown,
): Region[][] {
  const groups: Region[][] = [];
  const open = new Map<unknown, { group: Region[]; filled: number }>();
  let excess = regions.length - room;
  for (const region of regions.toSorted((a, b) => bytesOf(a) - bytesOf(b))) {
    const last = open.get(kindOf?.(region));
    if (last && excess > 0 && last.filled + bytesOf(region) <= maxBytes) {
      last.group.push(region);
      last.filled += bytesOf(region);
      excess--;
    } else {
      const group = [region];
      groups.push(group);
      open.set(kindOf?.(region), { group, filled: bytesOf(region) });
    }
  }
  return groups;
}
