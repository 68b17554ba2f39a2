/**
 * Decides what to copy through linear memory, and when. A buffer that is walked in order goes a slice at a time, which
 * stays in cache. Of any other, the part that the dispatch can reach is copied once.
 */
import { Lru } from '../../../core/lru.js';
import { ceilDiv, clamp, times } from '../../../core/math.js';
import type { Dispatch } from '../../backend.js';
import type { HostKernel } from './kernel.js';

/** The words of a buffer from `start` up to `end`. */
export interface Window {
  readonly start: number;
  readonly end: number;
}

export interface Schedule {
  /** For each binding, whether its window moves from slice to slice. */
  readonly moves: readonly boolean[];
  /** Workgroups `first` up to `end`, and the window of each binding while they run. */
  readonly slices: readonly {
    readonly first: number;
    readonly end: number;
    readonly windows: readonly Window[];
  }[];
}

/** Copying this many words costs less than finding out which are needed. */
const SMALL = 2 ** 14;
/** Words for one slice: a quarter of a typical second-level cache. */
const SLICE = 2 ** 16;
const MAX_SLICES = 256;
const MAX_REMEMBERED = 32;

const remembered = new WeakMap<HostKernel, Lru<string, Schedule>>();

export const sizeOf = ({ start, end }: Window): number => end - start;

const total = (windows: readonly Window[]): number =>
  windows.reduce((sum, window) => sum + sizeOf(window), 0);

/** `lengths` are those of the buffers, in words. */
export function scheduleOf(kernel: HostKernel, dispatch: Dispatch, lengths: readonly number[]): Schedule {
  const whole = lengths.map((end) => ({ start: 0, end }));
  if (total(whole) <= SMALL)
    return { moves: [], slices: [{ first: 0, end: dispatch.workgroups, windows: whole }] };
  let cache = remembered.get(kernel);
  if (!cache) remembered.set(kernel, (cache = new Lru()));
  const key = [dispatch.workgroups, dispatch.parameters, lengths].join();
  let schedule = cache.get(key);
  if (!schedule) {
    cache.set(key, (schedule = plan(kernel, dispatch, lengths)), 0);
    cache.trim(0, MAX_REMEMBERED);
  }
  return schedule;
}

function plan(
  { bounds, bindings }: HostKernel,
  { parameters, workgroups }: Dispatch,
  lengths: readonly number[],
): Schedule {
  const sliceOf = (first: number, end: number): Schedule['slices'][number] => {
    const touched = bounds.of(parameters, [first, end, workgroups]);
    const windows = bindings.map(({ stride }, k) => {
      const [low, high] = (touched[k] ?? [0, 0]).map((index) => Math.min(index, lengths[k] / stride - 1));
      return { start: low * stride, end: (high + 1) * stride };
    });
    return { first, end, windows };
  };
  const all = sliceOf(0, workgroups);
  const single = { moves: [], slices: [all] };
  const each = ceilDiv(workgroups, clamp(Math.floor(total(all.windows) / SLICE), 1, MAX_SLICES));
  if (each === workgroups || total(sliceOf(0, each).windows) > 0.9 * total(all.windows)) return single;
  const slices = times(ceilDiv(workgroups, each), (k) =>
    sliceOf(k * each, Math.min((k + 1) * each, workgroups)),
  );
  const moves = all.windows.map(
    (window, k) => total(slices.map(({ windows }) => windows[k])) <= 1.5 * sizeOf(window),
  );
  return {
    moves,
    slices: slices.map((slice) => ({
      ...slice,
      windows: slice.windows.map((window, k) => (moves[k] ? window : all.windows[k])),
    })),
  };
}
