import { F32, F64, type Numbers, type Value } from './numbers.js';

/** `numpy.linspace`, kept from overflowing and underflowing, and from overshooting a round number. */
export function evenEdges(numbers: Numbers, lower: number, upper: number, bins: number): number[] {
  const magnitude = Math.max(Math.abs(lower), Math.abs(upper));
  const unit = magnitude > 1e300 ? 4 : magnitude < 1e-280 ? 2 ** -200 : 1;
  const step = (upper / unit - lower / unit) / bins;
  return Array.from({ length: bins + 1 }, (_, i) => {
    const offset = Float64Array.of(i * step);
    const words = new Uint32Array(offset.buffer);
    if (words[0] % 2 ** 26 === 1) words[0]--;
    const edge = i === 0 ? lower : i === bins ? upper : (lower / unit + offset[0]) * unit;
    return Number((numbers === F64 ? F64 : F32).narrow(edge));
  });
}

/** What the manual says of `histogram` with even bins. */
export function evenCounts(
  numbers: Numbers,
  samples: readonly Value[],
  lower: Value,
  upper: Value,
  bins: number,
): number[] {
  const counts = new Array<number>(bins + 1).fill(0);
  const edges = numbers.isFloat ? evenEdges(numbers, Number(lower), Number(upper), bins) : undefined;
  for (const sample of samples) {
    if (edges) counts[edges.findLastIndex((edge) => edge <= sample)]++;
    else if (sample >= lower && sample < upper)
      counts[Number(((BigInt(sample) - BigInt(lower)) * BigInt(bins)) / (BigInt(upper) - BigInt(lower)))]++;
  }
  return counts.slice(0, bins);
}
