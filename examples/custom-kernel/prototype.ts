import {
  counting,
  f32,
  type F32,
  functor,
  inclusiveScan,
  map,
  type Readable,
  square,
  transform,
  u32,
  type Context,
  type Writable,
} from 'impulse-gpu';

/** The energy of each block of samples, from the algorithms alone: differences of a running sum of squares. */
export function blockEnergiesByScan(
  gpu: Context,
  samples: Readable<F32>,
  block: number,
  energies: Writable<F32>,
): void {
  gpu.scope(() => {
    const running = gpu.vector(f32, samples.length);
    inclusiveScan(map(samples, square), running);
    const difference = functor({ b: u32 }, f32)`
      let start = b * ${u32(block)};
      let end = min(start + ${u32(block)}, ${u32(samples.length)});
      return ${running}(end - 1) - select(${running}(start - 1), 0, b == 0);`;
    transform(counting(u32, energies.length), energies, difference);
  });
}
