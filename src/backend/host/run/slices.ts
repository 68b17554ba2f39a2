/**
 * Cuts dispatches into slices of consecutive workgroups, so that the part of each buffer that a slice needs stays in
 * cache. The passes of a batch are cut alike, and each slice then goes through all of them before the next begins.
 */
import { ceilDiv, clamp, roundUp, times } from '../../../core/math.js';
import type { Dispatch } from '../../backend.js';
import type { HostKernel } from './kernel.js';

/** A dispatch, with its buffers as positions in the list of all that the call uses. */
export interface Run extends Pick<Dispatch, 'parameters' | 'workgroups' | 'batch'> {
  readonly kernel: HostKernel;
  readonly buffers: readonly number[];
}

/** The words of a buffer from `start` up to `end`. */
export interface Window {
  readonly start: number;
  readonly end: number;
}

export interface Slice {
  /** For each run, its first workgroup and the one after its last. */
  readonly workgroups: readonly (readonly [number, number])[];
  /** For each buffer that the runs bind. */
  readonly windows: ReadonlyMap<number, Window>;
}

/** Runs that take turns, slice by slice. */
export interface Group {
  readonly runs: readonly Run[];
  readonly slices: readonly Slice[];
}

/** Copying this many words costs less than finding out which are needed. */
const SMALL_WORDS = 2 ** 14;

/** A slice and the memory that it is copied from then share half of a typical second-level cache. */
const SLICE_WORDS = 2 ** 15;
const MAX_SLICES = 256;

const NOTHING: Window = { start: 0, end: 0 };

export const sizeOf = ({ start, end }: Window): number => end - start;

export const totalSize = (windows: Iterable<Window>): number =>
  [...windows].reduce((sum, window) => sum + sizeOf(window), 0);

export function hullOf(windows: readonly Window[]): Window {
  const used = windows.filter(sizeOf);
  if (used.length === 0) return NOTHING;
  return { start: Math.min(...used.map(({ start }) => start)), end: Math.max(...used.map(({ end }) => end)) };
}

export const windowsOf = ({ slices }: Group, buffer: number): Window[] =>
  slices.map(({ windows }) => windows.get(buffer) ?? NOTHING);

export const areDisjoint = (windows: readonly Window[]): boolean =>
  windows
    .filter(sizeOf)
    .sort((a, b) => a.start - b.start)
    .every((window, k, sorted) => k === 0 || sorted[k - 1].end <= window.start);

/** Every binding of `buffer` in `runs`. */
export const bindingsOf = (runs: readonly Run[], buffer: number): HostKernel['bindings'] =>
  runs.flatMap(({ kernel, buffers }) => kernel.bindings.filter((_, k) => buffers[k] === buffer));

/** Whether buffers of these `lengths` are copied whole, so that the slices do not depend on any parameter. */
export const areSmall = (lengths: readonly number[]): boolean =>
  lengths.reduce((sum, length) => sum + length, 0) <= SMALL_WORDS;

/** The groups that `runs` fall into, in order. `lengths` are those of the buffers, in words. */
export function groupsOf(runs: readonly Run[], lengths: readonly number[]): Group[] {
  if (areSmall(lengths)) {
    const windows = new Map(lengths.map((end, buffer) => [buffer, { start: 0, end }]));
    return [{ runs, slices: [{ workgroups: runs.map(({ workgroups }) => [0, workgroups]), windows }] }];
  }
  const groups: Group[] = [];
  for (let first = 0, end = 1; first < runs.length; first = end++) {
    const count = runs[first].batch?.count;
    while (count && runs.at(end)?.batch?.count === count) end++;
    const passes = runs.slice(first, end);
    const together = count && passes.length > 1 && sliceBatch(passes, count, lengths);
    groups.push(...(together ? [together] : passes.map((run) => sliceAlone(run, lengths))));
  }
  return groups;
}

/** The slice of `runs` between two shares of their work, which `toWorkgroup` turns into each run's workgroups. */
function sliceOf(
  runs: readonly Run[],
  lengths: readonly number[],
  [from, to]: readonly [number, number],
  toWorkgroup: (run: Run, share: number) => number,
): Slice {
  const windows = new Map<number, Window>();
  const workgroups = runs.map((run) => {
    const [first, end] = [from, to].map((share) => Math.min(toWorkgroup(run, share), run.workgroups));
    const touched = run.kernel.bounds.of(run.parameters, [first, end, run.workgroups]);
    run.buffers.forEach((buffer, k) => {
      const { stride } = run.kernel.bindings[k];
      const widest = Math.max(...bindingsOf(runs, buffer).map((binding) => binding.stride));
      const words = touched[k]?.map((index) => Math.min(index * stride, lengths[buffer] - stride));
      const own = words
        ? { start: words[0] - (words[0] % widest), end: roundUp(words[1] + stride, widest) }
        : NOTHING;
      windows.set(buffer, hullOf([own, windows.get(buffer) ?? NOTHING]));
    });
    return [first, end] as const;
  });
  return { workgroups, windows };
}

/** Slices of a multiple of `granule` shares each, out of `shares`, or only one if cutting gains nothing. */
function cut(shares: number, granule: number, between: (shares: [number, number]) => Slice): Slice[] {
  const whole = between([0, Infinity]);
  const words = totalSize(whole.windows.values());
  const each = roundUp(ceilDiv(shares, clamp(Math.floor(words / SLICE_WORDS), 1, MAX_SLICES)), granule);
  if (each >= shares || totalSize(between([0, each]).windows.values()) > 0.9 * words) return [whole];
  return times(ceilDiv(shares, each), (k) => between([k * each, (k + 1) * each]));
}

function sliceAlone(run: Run, lengths: readonly number[]): Group {
  const between = (shares: [number, number]): Slice => sliceOf([run], lengths, shares, (_, share) => share);
  return { runs: [run], slices: cut(run.workgroups, 1, between) };
}

/** Nothing if the bounds on the indices do not show that the slices are independent. */
function sliceBatch(runs: readonly Run[], count: number, lengths: readonly number[]): Group | undefined {
  const toWorkgroup = ({ batch }: Run, items: number): number => items * (batch?.workgroupsEach ?? 0);
  const granule = [1, 2, 4, 8, 16].find((items) => runs.every((run) => toWorkgroup(run, items) % 1 === 0));
  if (!granule) return undefined;
  const slices = cut(count, granule, (shares) => sliceOf(runs, lengths, shares, toWorkgroup));
  const group = { runs, slices };
  const isIndependent = (buffer: number): boolean => {
    const bindings = bindingsOf(runs, buffer);
    return (
      bindings.length === 1 || !bindings.some(({ writes }) => writes) || areDisjoint(windowsOf(group, buffer))
    );
  };
  return slices.length > 1 && [...slices[0].windows.keys()].every(isIndependent) ? group : undefined;
}
