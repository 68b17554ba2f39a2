/**
 * Runs any kernel on memory that has pages, or on more buffers than it can bind. It binds only the pages that its ranges
 * reach. If those are too many, the smallest are copied into shared buffers and back. If they are still too many, and it
 * loads nothing that it stores, it runs once for each group of the pages that it stores in.
 */
import type { Call } from './call.js';
import { ImpulseError } from '../core/errors.js';
import { ceilDiv } from '../core/math.js';
import { accessor } from '../ranges/accessor.js';
import { maxWorkgroupSize } from '../runtime/runtime.js';
import type { Storage } from '../runtime/storage.js';
import { u32 } from '../types/scalars.js';
import { type Entry, FAULTS, type Module } from '../codegen/builder.js';
import { code } from '../codegen/code.js';
import { uint } from '../codegen/parameter.js';
import type { Part, Source, Width } from '../codegen/source.js';
import { bindingLimit } from '../runtime/limits.js';
import { bytesOf, grouped, type Region, regionsOf } from './reach.js';
import { Route } from './route.js';

/** A region, with the storage that is bound for it and its byte offset in that storage. */
type BoundRegion = readonly [region: Region, target: Storage, offset: number];

/** `module` is the kernel as it would be with one binding for each of `buffers`. `launch` is called with their routes in place. */
export function fitLaunch(
  call: Call,
  { bindings, hasBarriers }: Module,
  buffers: readonly Storage[],
  args: Part,
  launch: () => void,
): void {
  const { limits, allocator } = call.runtime;
  const limit = limits.maxStorageBuffersPerShaderStage;
  const data = bindings.filter(({ buffer }) => buffer !== FAULTS);
  const room = limit - (bindings.length - data.length);
  const storages = data.flatMap(({ buffer, texture }) => (texture ? [] : buffers[buffer]));
  if (storages.length <= room && !storages.some(({ pages }) => pages)) {
    launch();
    return;
  }

  const reached = regionsOf(args);
  const regions = storages.flatMap((storage) => {
    const own = reached.filter((region) => region.storage === storage);
    // An empty range reaches nothing, but its code needs a binding all the same.
    const page = storage.pages?.[0] ?? storage;
    return own.length > 0 ? own : { storage, page, elementBytes: 4, start: 0, end: Math.min(16, page.bytes) };
  });
  const writing = data.filter(({ writes }) => writes);
  const isWritten = ({ storage }: Region): boolean =>
    writing.some(({ buffer }) => buffers[buffer] === storage);
  // WGSL takes a load from a writable binding to differ between invocations, so no barrier may depend on it.
  let groups = grouped(regions, room, allocator.maxBytes, isWritten);
  if (groups.length > room && !hasBarriers) groups = grouped(regions, room, allocator.maxBytes);
  let inTurns: Region[] = [];
  if (groups.length > room && writing.every(({ onlyStores }) => onlyStores)) {
    inTurns = regions.filter(isWritten);
    const loaded = regions.filter((region) => !isWritten(region));
    groups = grouped(loaded, room >> 1, allocator.maxBytes);
  }
  const perTurn = room - groups.length;
  if (perTurn < Math.sign(inTurns.length)) {
    const problem = `a kernel reaches ${regions.length} buffers or pages at once, but maxStorageBuffersPerShaderStage is ${limit} and ${bindingLimit(limits)}; use fewer vectors, or smaller slices of those that are reached in any order.`;
    throw new ImpulseError('limit-exceeded', call.name, problem);
  }

  call.withOwnScratch(() => {
    const placed = groups.flatMap((group) => (group.length > 1 ? share(call, group) : group.map(inPlace)));
    const copies = placed.filter(([{ page }, target]) => target !== page);
    for (const copy of copies) copyRegion(call, copy, false);
    do {
      const turn = inTurns.splice(0, perTurn).map(inPlace);
      const isWhole = placed.length + turn.length === regions.length;
      const routes = new Map<Storage, Route>();
      for (const region of regions) {
        const { storage } = region;
        const partial = !isWhole && isWritten(region);
        const isMoved = partial || storage.pages || copies.some(([copied]) => copied === region);
        if (isMoved && !routes.has(storage)) routes.set(storage, new Route(partial));
      }
      for (const region of regions) {
        const bound = [...placed, ...turn].find(([other]) => other === region);
        if (bound) routes.get(region.storage)?.add(...bound);
      }
      try {
        for (const [storage, route] of routes) storage.route = route;
        launch();
      } finally {
        for (const storage of storages) storage.route = undefined;
      }
    } while (inTurns.length > 0);
    for (const copy of copies) if (isWritten(copy[0])) copyRegion(call, copy, true);
  });
}

const inPlace = (region: Region): BoundRegion => [region, region.page, region.start - region.page.start];

function share(call: Call, regions: readonly Region[]): BoundRegion[] {
  let filled = 0;
  const offsets = regions.map((region) => (filled += bytesOf(region)) - bytesOf(region));
  const { storage } = call.scratch(u32, filled / 4);
  return regions.map((region, k) => [region, storage, offsets[k]]);
}

function copyRegion(call: Call, [region, target, offset]: BoundRegion, back: boolean): void {
  const width = region.page.maxWidth as Width;
  const places = [inPlace(region), [region, target, offset] as const].map(
    ([, storage, byte]) => [storage, uint('offset', byte / 4 / width)] as const,
  );
  const [[from, first], [to, place]] = back ? places.reverse() : places;
  const count = (region.end - region.start) / 4 / width;
  const workgroupSize = Math.min(64, maxWorkgroupSize(call.runtime));
  const move = code`if (i < ${uint('count', count)}) {
    ${accessor(to, 'store', width)}(${place} + i, ${accessor(from, 'load', width)}(${first} + i));
  }`;
  call.launchAsIs(copyKernel, { workgroupSize, move }, ceilDiv(count, workgroupSize));
}

function copyKernel({ workgroupSize, move }: { workgroupSize: number; move: Source }): Entry {
  return { name: 'copy_region', workgroupSize, body: [`let i = group * ${workgroupSize}u + lane;`, move] };
}
