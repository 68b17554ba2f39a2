/**
 * Lists the segments that are short enough to be sorted as runs. They are grouped by length, in classes that each span
 * a factor of two, so that the runs of one workgroup take teams of one size and about the same time.
 */
import { Constant } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { ceilDivide, code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { ceilDiv, times } from '../../src/core/math.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import { u32 } from '../../src/types/scalars.js';
import { eachIndex } from '../kernels/each-index.js';
import { batchStruct, runStruct } from '../kernels/run-sort.js';
import { moveElements } from './for-each.js';
import type { Runs, RunSorter } from './run-sort.js';

/** Lengths up to `longest`, and above those of the class before. */
interface SizeClass {
  readonly longest: number;
  readonly teamSize: number;
  readonly perGroup: number;
  /** Its part of the list. */
  readonly start: number;
  readonly capacity: number;
}

/** `room` is scratch of a word for each of the `elements`, if the caller has some to spare. */
export function segmentRuns(
  call: Call,
  sorter: RunSorter,
  segments: Range,
  elements: Extent,
  room: Range = call.scratch(u32, elements.length),
): Runs {
  const classes = sizeClasses(sorter, segments.length, elements.length);
  const counts = call.scratch(u32, classes.length);
  const parameters = classes.map(({ start, capacity }) => ({
    start: uint('class_start', start),
    capacity: uint('class_capacity', capacity),
  }));

  // Bad offsets can make segments overlap, and so be too many for their class.
  const enlist = fn('enlist')`(segment: u32, size_class: u32, start: u32, capacity: u32) {
    let place = ${counts.atomic('atomicAdd', 'size_class', '1u')};
    if (place < capacity) { ${room.store}(start + place, segment); }
  }`;
  const choose = ({ longest }: SizeClass, c: number): Source =>
    code`chosen = select(chosen, vec3u(${c}u, ${parameters[c].start}, ${parameters[c].capacity}), length <= ${longest}u);`;
  moveElements(call, new Constant(u32(0), counts), counts, counts);
  eachIndex(
    call,
    segments,
    code`let bounds = ${segments.load}(i);
    let length = bounds.y - bounds.x;
    var chosen = vec3u();
    ${classes.map(choose).toReversed()}
    if (length > 1u && length <= ${sorter.longest}u) { ${enlist}(i, chosen.x, chosen.y, chosen.z); }`,
  );

  const countOf = (c: number): Source => code`min(${counts.load}(${c}u), ${parameters[c].capacity})`;
  const tryClass = ({ teamSize, perGroup }: SizeClass, c: number): Source => code`{
    let count = ${countOf(c)};
    let groups = ${ceilDivide('count', perGroup)};
    let first = rest * ${perGroup}u;
    if (rest < groups) { batch = ${batchStruct()}(${parameters[c].start} + first, min(count - first, ${perGroup}u), ${teamSize}u); }
    // Once its class is found, this wraps round to more groups than any other has.
    rest -= groups;
  }`;
  const countGroups = fn('count_batches')`() -> u32 {
    var groups = 0u;
    ${classes.map(({ perGroup }, c) => code`groups += ${ceilDivide(countOf(c), perGroup)};`)}
    return groups;
  }`;
  const mostGroups = classes.reduce((sum, { capacity, perGroup }) => sum + ceilDiv(capacity, perGroup), 0);
  return {
    elements,
    staysPut: true,
    workgroups: { length: mostGroups, deviceLength: code`${countGroups}()` },
    locateBatch: fn('locate_batch')`(group: u32) -> ${batchStruct()} {
      var batch: ${batchStruct()};
      var rest = group;
      ${classes.map(tryClass).toReversed()}
      return batch;
    }`,
    locateRun: fn('locate_run')`(number: u32) -> ${runStruct()} {
      let bounds = ${segments.load}(${room.load}(number));
      return ${runStruct()}(bounds.x, bounds.y - bounds.x, bounds.x, bounds.y - bounds.x);
    }`,
  };
}

/** The first class goes up to at least 8, so that the capacities add up to no more than the elements. */
function sizeClasses(sorter: RunSorter, segments: number, elements: number): SizeClass[] {
  const halvings = Math.max(0, Math.floor(Math.log2(sorter.longest / 8)));
  let [start, shortest] = [0, 2];
  return times(halvings + 1, (c) => {
    const longest = Math.floor(sorter.longest / 2 ** (halvings - c));
    const teamSize = sorter.teamSize(longest);
    const capacity = Math.min(segments, Math.floor(elements / shortest));
    const sizeClass = {
      longest,
      teamSize,
      perGroup: Math.floor(sorter.tiling.workgroupSize / teamSize),
      start,
      capacity,
    };
    [start, shortest] = [start + capacity, longest + 1];
    return sizeClass;
  });
}
