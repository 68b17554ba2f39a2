export const ceilDiv = (a: number, b: number): number => Math.ceil(a / b);

export const roundUp = (value: number, step: number): number => ceilDiv(value, step) * step;

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(Math.max(value, low), high);

export const floorPowerOfTwo = (value: number): number => 2 ** (31 - Math.clz32(Math.max(value, 1)));

export const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

export const product = (values: readonly number[]): number => values.reduce((a, b) => a * b, 1);

/** `[make(0), …, make(count - 1)]` */
export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
