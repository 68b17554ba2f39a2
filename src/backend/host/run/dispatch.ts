import { ceilDiv, roundUp } from '../../../math.js';
import type { Dispatch } from '../../backend.js';
import type { HostKernel } from '../compile.js';
import type { WindowField } from '../ir/layout.js';
import { scheduleOf, sizeOf } from './schedule.js';
import { WorkArea } from './work-area.js';

/** An engine moves to optimised code only between calls, so a dispatch is run in about this many. */
const CALLS = 64;

/** Windows start on cache lines, and this far apart, so that equal indices fall in different cache sets. */
const LINE_WORDS = 16;
const GAP_WORDS = 17 * LINE_WORDS;

/** Copies what a dispatch needs into the work area, runs it there, and copies back what it may have written. */
export function runDispatch(kernel: HostKernel, dispatch: Dispatch): void {
  const { layout, bindings } = kernel;
  const { parameters, workgroups } = dispatch;
  const buffers = dispatch.buffers.map((memory) => new Uint32Array(memory as ArrayBuffer));
  const { moves, slices } = scheduleOf(
    kernel,
    dispatch,
    buffers.map(({ length }) => length),
  );

  let free = layout.bytes / 4;
  const regions = bindings.map(({ stride }, k) => {
    const margin = layout.margins[k] * stride;
    const place = roundUp(free + margin, LINE_WORDS) + GAP_WORDS;
    free = place + Math.max(...slices.map(({ windows }) => sizeOf(windows[k]))) + margin;
    return { start: place - margin, place, end: free };
  });
  const area = WorkArea.of(4 * free);
  const { words } = area;
  const run = area.entryOf(kernel.wasm);
  words.set(parameters);
  for (const constant of layout.constants) words.set(constant.words, constant.address / 4);

  // An index out of range may land in a margin, where another vector's data must not be left.
  regions.forEach(({ start, place, end }, k) =>
    words.fill(0, start, place).fill(0, place + sizeOf(slices[0].windows[k]), end),
  );

  const step = ceilDiv(workgroups, CALLS);
  for (const { first, end, windows } of slices) {
    windows.forEach((window, k) => {
      if (first > 0 && !moves[k]) return;
      const { stride } = bindings[k];
      const describe = (field: WindowField, value: number): number =>
        (words[layout.windowField(k, field) / 4] = value);
      describe('address', 4 * regions[k].start);
      describe('first', window.start / stride - layout.margins[k]);
      describe('last', sizeOf(window) / stride - 1 + layout.margins[k]);
      describe('length', buffers[k].length / stride);
      words.set(buffers[k].subarray(window.start, window.end), regions[k].place);
    });
    for (let group = first; group < end; group += step) run(group, Math.min(group + step, end), workgroups);
    windows.forEach((window, k) => {
      if (bindings[k].writes && (end === workgroups || moves[k]))
        buffers[k].set(words.subarray(regions[k].place, regions[k].place + sizeOf(window)), window.start);
    });
  }
}
