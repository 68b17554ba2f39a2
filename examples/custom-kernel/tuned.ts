import {
  f32,
  type F32,
  kernel,
  lengthOf,
  map,
  type Readable,
  square,
  u32,
  workgroupReduce,
  type Writable,
  writer,
} from 'impulse-gpu';

const LANES = 64;

/** The same energies by one kernel, a workgroup for each block, which reads the samples once and needs no temporary. */
export function blockEnergiesByKernel(samples: Readable<F32>, block: number, energies: Writable<F32>): void {
  kernel({ workgroupSize: LANES, label: 'block energies' })`
    let start = group * ${u32(block)};
    let end = min(start + ${u32(block)}, ${lengthOf(samples)});
    var partial = 0.0;
    for (var i = start + lane; i < end; i += ${u32(LANES)}) { partial += ${map(samples, square)}(i); }
    let total = ${workgroupReduce(f32)}(lane, partial, ${u32(LANES)});
    if (lane == 0) { ${writer(energies)}(group, total); }
  `.dispatch(energies.length);
}
