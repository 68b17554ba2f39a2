/** The density at each particle of a fluid, from a search for neighbours on a uniform grid. */
import {
  atomics,
  type Context,
  counting,
  f32,
  type F32,
  forEach,
  functor,
  i32,
  lowerBound,
  map,
  type Readable,
  sortByKey,
  u32,
  type Vec,
  vec3,
  type Vector,
} from 'impulse-gpu';

/** The most cells along an axis, which bounds the grid's memory. */
const MAX_SIDE = 128;

/**
 * For each particle, the sum of (1 - distance² / radius²)³ over the others within `radius`. The grid covers the unit
 * cube, and a particle outside it counts in the nearest cell. The last bits of a sum depend on the order of the additions.
 */
export function densities(gpu: Context, positions: Readable<Vec<F32, 3>>, radius: number): Vector<F32> {
  const cellsAlong = Math.max(1, Math.min(Math.floor(1 / radius), MAX_SIDE));
  const side = i32(cellsAlong);
  const cellOf = functor(
    { p: vec3(f32) },
    vec3(i32),
  )`clamp(vec3i(p * f32(${side})), vec3i(0), vec3i(${side} - 1))`;
  const keyOf = functor({ cell: vec3(i32) }, i32)`(cell.z * ${side} + cell.y) * ${side} + cell.x`;

  return gpu.scope(() => {
    // The particles of the cell with key `k` are `members[starts[k]]` up to `members[starts[k + 1]]`.
    const keys = gpu.vector(map(map(positions, cellOf), keyOf));
    const members = gpu.vector(counting(u32, positions.length));
    const starts = gpu.vector(u32, cellsAlong ** 3 + 1);
    sortByKey(keys, members);
    lowerBound(keys, counting(i32, starts.length), starts);

    // Each pair is weighed once, and adds to both of its particles.
    const density = gpu.vector(f32, positions.length);
    const { add } = atomics(density);
    const addPairs = functor({ particle: u32 })`
      let position = ${positions}(particle);
      for (var k = 0; k < 27; k++) {
        let cell = ${cellOf}(position) + vec3i(k % 3, k / 3 % 3, k / 9) - 1;
        if (any(cell < vec3i(0)) || any(cell >= vec3i(${side}))) { continue; }
        let key = ${keyOf}(cell);
        for (var slot = ${starts}(key); slot < ${starts}(key + 1); slot++) {
          let other = ${members}(slot);
          let gap = (${positions}(other) - position) / ${f32(radius)};
          let nearness = 1 - dot(gap, gap);
          if (other > particle && nearness > 0) {
            let weight = nearness * nearness * nearness;
            ${add}(particle, weight);
            ${add}(other, weight);
          }
        }
      }`;
    forEach(members, addPairs);
    return density;
  });
}
