/** Checks that the memory that a call writes does not overlap its other arguments. */
import { ImpulseError } from '../core/errors.js';
import { Capture } from '../functors/capture.js';
import { coincide, coversAll, type Footprint, mayOverlap, reorder } from '../ranges/footprint.js';
import type { Storage } from '../runtime/storage.js';
import type { Uses } from './uses.js';
import type { Source } from '../codegen/source.js';

/** A footprint, and the argument that it belongs to. */
interface Use {
  readonly footprint: Footprint;
  readonly name: string;
}

const IN_FUNCTOR = 'a range in a functor';

/**
 * Throws if the call would race with itself. `sources` is all that its arguments are made of.
 * If `uses.replaces` is set, it returns the storages that the call overwrites in full and does not read.
 */
export function checkOverlaps(call: string, uses: Uses, sources: readonly Source[]): Storage[] {
  const all: Use[] = [];
  for (const ranges of [uses.reads, uses.writes]) {
    for (const name in ranges) {
      for (const footprint of ranges[name]?.footprints(ranges === uses.writes) ?? [])
        all.push({ footprint, name });
    }
  }
  for (const source of sources) {
    if (!(source instanceof Capture)) continue;
    for (const footprint of source.range.footprints(source.writes))
      all.push({ footprint: reorder(footprint, source), name: IN_FUNCTOR });
  }
  checkRaces(call, all, uses);
  return uses.replaces ? whollyReplaced(all, uses) : [];
}

function checkRaces(call: string, all: readonly Use[], uses: Uses): void {
  for (const written of all) {
    if (!written.footprint.writes) continue;
    for (const other of all) {
      if (
        other === written ||
        !mayOverlap(written.footprint, other.footprint) ||
        mayMeet(written, other, uses)
      )
        continue;
      const what =
        written.name === other.name
          ? `${other.name} overlaps itself`
          : `${written.name} overlaps ${other.name}`;
      const couldCoincide = uses.inPlace && !other.footprint.writes && other.name !== IN_FUNCTOR;
      const remedy = couldCoincide
        ? 'use exactly the same elements, or a separate vector'
        : 'use a separate vector';
      throw new ImpulseError(
        'overlap',
        call,
        `${what} in memory, so the result would depend on timing; ${remedy}.`,
      );
    }
  }
}

function mayMeet(written: Use, other: Use, { inPlace, scattered, mayShare }: Uses): boolean {
  // Among the ranges that a functor indexes for itself, only its author knows which elements meet.
  if (written.name === IN_FUNCTOR && other.name === IN_FUNCTOR) return true;
  if (written.name !== other.name && mayShare?.includes(written.name) && mayShare.includes(other.name))
    return true;
  if (other.footprint.writes || scattered?.includes(written.name) || scattered?.includes(other.name))
    return false;
  return inPlace === 'any' || (inPlace === 'exact' && coincide(written.footprint, other.footprint));
}

function whollyReplaced(all: readonly Use[], { reads = {}, writes = {} }: Uses): Storage[] {
  const replaced: Storage[] = [];
  for (const { footprint } of all) {
    const isAlone = (other: Use): boolean =>
      other.footprint === footprint || other.footprint.storage !== footprint.storage;
    if (footprint.writes && coversAll(footprint) && all.every(isAlone)) replaced.push(footprint.storage);
  }
  const stopsEarly = (ranges: typeof reads): boolean =>
    Object.values(ranges).some((range) => range?.deviceLength);
  return replaced.length === 0 || stopsEarly(reads) || stopsEarly(writes) ? [] : replaced;
}
