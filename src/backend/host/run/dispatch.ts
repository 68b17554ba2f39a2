/** Copies what dispatches need into linear memory, runs them there, and copies back what they may have written. */
import { ceilDiv, roundUp } from '../../../core/math.js';
import type { Dispatch, Memory } from '../../backend.js';
import type { HostKernel } from './kernel.js';
import type { WindowField } from '../ir/layout.js';
import { type Schedule, scheduleOf, sizeOf, type Window } from './schedule.js';
import { LinearMemory } from './linear-memory.js';

/** An engine moves to optimised code only between calls, so a dispatch is run in about this many. */
const CALLS = 64;

/** Windows start on cache lines, and this far apart, so that equal indices fall in different cache sets. */
const LINE_WORDS = 16;
const GAP_WORDS = 17 * LINE_WORDS;

/** At most this many words stay in linear memory from one dispatch to the next. */
const MAX_RESIDENT = 2 ** 27;

/** One buffer in one dispatch. Sizes are in words. */
interface Use {
  readonly memory: Memory;
  readonly data: Uint32Array;
  readonly writes: boolean;
  readonly margin: number;
  /** Its largest window. */
  readonly size: number;
}

/** Room for a window at `place`, between margins. */
interface Region {
  readonly start: number;
  readonly place: number;
  readonly end: number;
}

interface Step {
  readonly dispatch: Dispatch;
  readonly kernel: HostKernel;
  readonly schedule: Schedule;
  readonly uses: readonly Use[];
}

export function runDispatches(dispatches: readonly Dispatch[]): void {
  const steps = dispatches.map(stepOf);
  let free = steps.reduce((most, { kernel }) => Math.max(most, kernel.layout.bytes / 4), 0);
  let needed = free;
  const reserve = ({ size, margin }: Use): Region => {
    const place = roundUp(free + margin, LINE_WORDS) + GAP_WORDS;
    free = place + size + margin;
    needed = Math.max(needed, free);
    return { start: place - margin, place, end: free };
  };
  const residents = new Map(residentsOf(steps).map((use) => [use.memory, { use, ...reserve(use) }]));
  const shared = free;
  const regions = steps.map(({ uses }) => {
    free = shared;
    return uses.map((use) => residents.get(use.memory) ?? reserve(use));
  });

  const area = LinearMemory.of(4 * needed);
  for (const { use, ...region } of residents.values()) copyIn(area.words, region, use.data);
  steps.forEach((step, k) => {
    run(area, step, regions[k], residents);
  });
  for (const { use, place } of residents.values()) {
    if (use.writes) use.data.set(area.words.subarray(place, place + use.size));
  }
}

function stepOf(dispatch: Dispatch): Step {
  const kernel = dispatch.pipeline as HostKernel;
  const buffers = dispatch.buffers.map((memory) => new Uint32Array(memory as ArrayBuffer));
  const schedule = scheduleOf(
    kernel,
    dispatch,
    buffers.map(({ length }) => length),
  );
  const uses = kernel.bindings.map(({ stride, writes }, k) => ({
    memory: dispatch.buffers[k],
    data: buffers[k],
    writes,
    margin: kernel.layout.margins[k] * stride,
    size: Math.max(...schedule.slices.map(({ windows }) => sizeOf(windows[k]))),
  }));
  return { dispatch, kernel, schedule, uses };
}

/** A buffer that several dispatches use, and one needs most of at once, is copied once for all of them. */
function residentsOf(steps: readonly Step[]): Use[] {
  const usesOf = new Map<Memory, Use[]>();
  for (const use of steps.flatMap(({ uses }) => uses)) {
    if (!usesOf.get(use.memory)?.push(use)) usesOf.set(use.memory, [use]);
  }
  let room = MAX_RESIDENT;
  return [...usesOf.values()].flatMap((uses) => {
    const size = uses[0].data.length;
    if (uses.length === 1 || size > room || uses.every((use) => 2 * use.size < size)) return [];
    room -= size;
    const margin = Math.max(...uses.map((use) => use.margin));
    return { ...uses[0], size, margin, writes: uses.some(({ writes }) => writes) };
  });
}

/** An index out of range may land in a margin, where another vector's data must not be left. */
function copyIn(words: Uint32Array, { start, place, end }: Region, data: Uint32Array): void {
  words
    .fill(0, start, place)
    .fill(0, place + data.length, end)
    .set(data, place);
}

function run(
  area: LinearMemory,
  step: Step,
  regions: readonly Region[],
  residents: ReadonlyMap<Memory, unknown>,
): void {
  const { words } = area;
  const {
    dispatch: { parameters, workgroups },
    kernel: { layout, bindings, wasm },
    schedule: { moves, slices },
    uses,
  } = step;
  const entry = area.entryOf(wasm);
  words.set(parameters);
  for (const constant of layout.constants) words.set(constant.words, constant.address / 4);

  const describe = (k: number, window: Window): void => {
    const [{ stride }, { margin, data }] = [bindings[k], uses[k]];
    const set = (field: WindowField, value: number): number =>
      (words[layout.windowField(k, field) / 4] = value);
    set('address', 4 * (regions[k].place - margin));
    set('first', (window.start - margin) / stride);
    set('last', (sizeOf(window) + margin) / stride - 1);
    set('length', data.length / stride);
  };
  const copied: number[] = [];
  uses.forEach(({ memory, data }, k) => {
    if (residents.has(memory)) describe(k, { start: 0, end: data.length });
    else copied.push(k);
  });

  const each = ceilDiv(workgroups, CALLS);
  for (const { first, end, windows } of slices) {
    for (const k of copied) {
      if (first > 0 && !moves[k]) continue;
      const data = uses[k].data.subarray(windows[k].start, windows[k].end);
      describe(k, windows[k]);
      if (first === 0) copyIn(words, regions[k], data);
      else words.set(data, regions[k].place);
    }
    for (let group = first; group < end; group += each) entry(group, Math.min(group + each, end), workgroups);
    for (const k of copied) {
      const [{ writes, data }, { place }] = [uses[k], regions[k]];
      if (writes && (end === workgroups || moves[k]))
        data.set(words.subarray(place, place + sizeOf(windows[k])), windows[k].start);
    }
  }
}
