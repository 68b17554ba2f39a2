/** Cycles across the volume along z, y and x, and the amplitude in grey levels. */
const WAVES = [
  { cycles: [0, 0, 5], amplitude: 40 },
  { cycles: [3, 7, 2], amplitude: 25 },
  { cycles: [6, 1, 4], amplitude: 12 },
];

export const MID_GREY = 128;

const NOISE = 40;

/** A cube of 8-bit voxels, as a scanner might give: a few plane waves, in noise that hides the weakest. */
export function scanCrystal(size: number): Uint8Array {
  const cosines = Float64Array.from({ length: size }, (_, k) => Math.cos((2 * Math.PI * k) / size));
  const voxels = new Uint8Array(size ** 3);
  for (let z = 0, at = 0; z < size; z++) {
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        let value = MID_GREY + NOISE * (2 * Math.random() - 1);
        for (const { cycles, amplitude } of WAVES)
          value += amplitude * cosines[(cycles[0] * z + cycles[1] * y + cycles[2] * x) % size];
        voxels[at++] = Math.round(value);
      }
    }
  }
  return voxels;
}
