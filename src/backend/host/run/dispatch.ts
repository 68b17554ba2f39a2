/** Runs dispatches in linear memory, by a schedule that is made once for each form of call. */
import { Trie } from '../../../core/trie.js';
import type { Dispatch, Expendable, Memory } from '../../backend.js';
import type { HostKernel } from './kernel.js';
import { LinearMemory } from './linear-memory.js';
import { type Role, type Schedule, scheduleOf, type Step } from './schedule.js';
import { areSmall, type Run, sizeOf } from './slices.js';
import { startStopwatch } from './stopwatch.js';

/** An engine moves to optimised code only between calls, so a long dispatch is run in about this many. */
const CALLS = 64;
const MIN_WORKGROUPS_IN_CALL = 16;

/** The schedules that start with one kernel are all forgotten once they have this many steps. */
const MAX_REMEMBERED_STEPS = 2 ** 13;

const remembered = new WeakMap<HostKernel, { readonly schedules: Trie<Schedule>; steps: number }>();

/** Throws a `RangeError`, before anything has run, if there is not enough memory. */
export function runDispatches(dispatches: readonly Dispatch[], expendable?: Expendable): void {
  const memories: Memory[] = [];
  const positionOf = (memory: Memory): number => {
    const position = memories.indexOf(memory);
    return position < 0 ? memories.push(memory) - 1 : position;
  };
  const runs = dispatches.map(({ pipeline, buffers, parameters, workgroups, batch }): Run => ({
    kernel: pipeline as HostKernel,
    buffers: buffers.map(positionOf),
    parameters,
    workgroups,
    batch,
  }));
  const lengths = memories.map((memory) => (memory as ArrayBuffer).byteLength / 4);
  const roles = memories.map((memory): Role =>
    expendable?.scratch.includes(memory)
      ? 'scratch'
      : expendable?.replaced.includes(memory)
        ? 'replaced'
        : 'kept',
  );
  const { words, steps } = recall(runs, lengths, roles);
  const linear = LinearMemory.of(4 * words);
  const lap = dispatches.some(({ timestamps }) => timestamps) ? startStopwatch(dispatches) : undefined;
  for (const step of steps) {
    if (step.kind === 'run') runSlice(linear, runs[step.run], step);
    else if (step.kind === 'zero') linear.words.fill(0, step.window.start, step.window.end);
    else transfer(linear, memories[step.buffer] as ArrayBuffer, step);
    lap?.(step);
  }
}

function recall(runs: readonly Run[], lengths: readonly number[], roles: readonly Role[]): Schedule {
  const [{ kernel: first }] = runs;
  let cache = remembered.get(first);
  if (!cache || cache.steps > MAX_REMEMBERED_STEPS)
    remembered.set(first, (cache = { schedules: new Trie(), steps: 0 }));
  const key: (number | string | undefined)[] = [lengths.length];
  lengths.forEach((length, k) => key.push(length, roles[k]));
  const isSmall = areSmall(lengths);
  for (const { kernel, buffers, parameters, workgroups, batch } of runs) {
    key.push(kernel.id, workgroups);
    for (const buffer of buffers) key.push(buffer);
    if (isSmall) continue;
    key.push(batch?.count, batch?.workgroupsEach);
    for (const word of kernel.bounds.wordsRead) key.push(parameters[word]);
  }
  const node = Trie.find(cache.schedules, key);
  if (!node.value) cache.steps += (node.value = scheduleOf(runs, lengths, roles)).steps.length;
  return node.value;
}

function transfer({ words }: LinearMemory, memory: ArrayBuffer, step: Step & { kind: 'in' | 'out' }): void {
  const { window, place } = step;
  const data = new Uint32Array(memory, 4 * window.start, sizeOf(window));
  if (step.kind === 'in') words.set(data, place);
  else data.set(new Uint32Array(words.buffer, 4 * place, data.length));
}

function runSlice(linear: LinearMemory, run: Run, { first, end, header }: Step & { kind: 'run' }): void {
  const { words } = linear;
  const { kernel, parameters, workgroups } = run;
  let at = 0;
  for (const word of parameters) words[at++] = word;
  for (const word of header) words[at++] = word;
  for (const constant of kernel.layout.constants) words.set(constant.words, constant.address / 4);
  const entry = linear.entryOf(kernel.wasm);
  const each = Math.max(Math.ceil(workgroups / CALLS), MIN_WORKGROUPS_IN_CALL);
  for (let group = first; group < end; group += each) entry(group, Math.min(group + each, end), workgroups);
}
