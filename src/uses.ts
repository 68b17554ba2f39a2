/** Checks of a call's arguments as a whole: where they are, and whether they overlap. */
import { type Context, runtimeOf } from './context.js';
import { ImpulseError } from './errors.js';
import { Capture } from './functors/capture.js';
import { coincide, coversAll, type Footprint, mayOverlap, reorder } from './ranges/footprint.js';
import { Range } from './ranges/range.js';
import type { Runtime } from './runtime/runtime.js';
import { Storage } from './runtime/storage.js';
import { type Part, sourcesIn } from './wgsl/source.js';

/** @internal What a call was given, by the names that errors use. */
export interface Uses {
  readonly reads?: Readonly<Record<string, Range | undefined>>;
  /** Ranges that are written, whether or not they are also read. */
  readonly writes?: Readonly<Record<string, Range | undefined>>;
  /** Functors and operands. */
  readonly others?: Part;
  /** `'exact'`: an output may be the very elements of an input. `'any'`: the caller rules out races itself. */
  readonly inPlace?: 'exact' | 'any';
  /** Ranges that are reached in any order, and so are never in place. */
  readonly scattered?: readonly string[];
  /** Two ranges whose overlap the caller has found to be safe. */
  readonly mayShare?: readonly string[];
  /** Every element of the outputs is replaced, so what went wrong with them before no longer matters. */
  readonly replaces?: boolean;
  readonly on?: Context;
}

/** A footprint, and the argument that it belongs to. */
interface Use {
  readonly footprint: Footprint;
  readonly name: string;
}

const IN_FUNCTOR = 'a range in a functor';

/** @internal Checks that everything is usable and in one place, and says where. */
export const locate = (call: string, uses: Uses): Runtime => inspect(call, uses).runtime;

/** @internal `locate`, with the memory that the call touches and the size of all that it uses. */
export function inspect(
  call: string,
  { reads, writes, others, on }: Uses,
): { runtime: Runtime; footprints: Use[]; bytes: number } {
  const footprints: Use[] = [];
  const roots: Part[] = [others];
  for (const ranges of [reads, writes]) {
    for (const name in ranges) {
      const range = ranges[name];
      if (!range) continue;
      roots.push(range, range.deviceLength);
      for (const footprint of range.footprints(ranges === writes)) footprints.push({ footprint, name });
    }
  }
  let runtime = on === undefined ? undefined : runtimeOf(call, 'on', on);
  let bytes = 0;
  for (const source of sourcesIn(roots)) {
    if (source instanceof Range) source.checkUsable(call);
    if (source instanceof Storage) {
      runtime = runtime ? joint(call, runtime, source.runtime) : source.runtime;
      bytes += source.bytes;
    }
    if (source instanceof Capture) {
      for (const footprint of source.range.footprints(source.writes)) {
        footprints.push({ footprint: reorder(footprint, source), name: IN_FUNCTOR });
      }
    }
  }
  if (!runtime)
    throw new ImpulseError(
      'invalid-argument',
      call,
      'no range owns memory, so say where to run with { on: gpu }.',
    );
  runtime.checkAlive(call);
  return { runtime, footprints, bytes };
}

/** The runtime that can use the memory of both. */
function joint(call: string, a: Runtime, b: Runtime): Runtime {
  if (a === b || (a.backend.name === b.backend.name && (a.shared || b.shared))) return a.shared ? b : a;
  const problem =
    a.backend.name === b.backend.name
      ? 'the arguments belong to different contexts; read from one and write to the other.'
      : 'the arguments mix host and device memory; bring them together with copy.';
  throw new ImpulseError('context-mismatch', call, problem);
}

/** @internal Throws if the call would race with itself. */
export function checkOverlaps(call: string, all: readonly Use[], uses: Uses): void {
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

/** @internal The memory whose every element the call writes, and which it does not read. */
export function whollyReplaced(all: readonly Use[], { reads = {}, writes = {} }: Uses): Storage[] {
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
