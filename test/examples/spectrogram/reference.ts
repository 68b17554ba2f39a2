// The example's results by their definitions, in f64.

const N = 1024;
const HOP = 256;
const BINS = 513;
const COS = Float64Array.from({ length: N }, (_, i) => Math.cos((2 * Math.PI * i) / N));
const SIN = Float64Array.from({ length: N }, (_, i) => Math.sin((2 * Math.PI * i) / N));

/** Rows of power, one per frame. */
export function referencePower(samples: Float32Array): number[][] {
  return Array.from({ length: Math.ceil(samples.length / HOP) + 1 }, (_, frame) => {
    const windowed = COS.map((cos, i) => ((1 - cos) / 2) * (samples[frame * HOP - N / 2 + i] ?? 0));
    return Array.from({ length: BINS }, (_, bin) => {
      let re = 0;
      let im = 0;
      for (let i = 0; i < N; i++) {
        re += windowed[i] * COS[(i * bin) % N];
        im -= windowed[i] * SIN[(i * bin) % N];
      }
      return (re * re + im * im) * (4 / N) ** 2;
    });
  });
}

/** The cells that exceed all others within 8 frames and 4 bins, strongest first. */
export function referencePeaks(rows: number[][]): { frame: number; bin: number }[] {
  const around = <T>(items: T[], at: number, reach: number) =>
    items.slice(Math.max(at - reach, 0), at + reach + 1);
  return rows
    .flatMap((row, frame) => row.map((power, bin) => ({ frame, bin, power })))
    .filter(({ frame, bin, power }) =>
      around(rows, frame, 8).every((row) => Math.max(...around(row, bin, 4)) <= power),
    )
    .sort((a, b) => b.power - a.power)
    .map(({ frame, bin }) => ({ frame, bin }));
}
