import {
  bf16,
  bool,
  type ElementType,
  f16,
  f32,
  f64,
  type Functor,
  functor,
  i16,
  i32,
  i64,
  i8,
  struct,
  u16,
  u32,
  u64,
  u8,
  vec3,
} from 'impulse-gpu';

/** References work on small integers, the ranks. An encoding turns each into a value of its type. */
export interface Encoding {
  readonly type: ElementType;
  value(rank: number): unknown;
}

/** An encoding that keeps the order of ranks, with the way back on the device. */
export interface Sample extends Encoding {
  readonly rank: Functor;
}

/** Ranks are below this one, which marks the elements that nothing should touch. */
export const BLANK = 100;

const Split = struct({ high: i32, low: f32 });

/** A number type in which rank `r` is `(r - zero) * step`. */
const evenlySpaced = (type: ElementType, zero: number, step: number): Sample => ({
  type,
  value: (rank) => (rank - zero) * step,
  rank: functor({ v: type }, u32)`u32(round(f32(v) / ${f32(step)} + ${f32(zero)}))`,
});

export const SAMPLES: Sample[] = [
  evenlySpaced(u32, 0, 40_000_001),
  evenlySpaced(f32, 50, 0.25),
  {
    type: Split,
    value: (rank) => ({ high: (rank >> 3) - 5, low: rank % 8 }),
    rank: functor({ v: Split }, u32)`u32(v.high + 5) * 8u + u32(v.low)`,
  },
  evenlySpaced(i8, 50, 2),
  {
    type: vec3(f32),
    value: (rank) => [rank >> 4, rank % 16, -1 - rank],
    rank: functor({ v: vec3(f32) }, u32)`u32(-1 - v.z)`,
  },
  evenlySpaced(f16, 50, 0.25),
  {
    type: u64,
    value: (rank) => (BigInt(rank) << 32n) + BigInt(BLANK - rank),
    rank: functor({ v: u64 }, u32)`v.y`,
  },
  evenlySpaced(u8, 0, 2),
  evenlySpaced(i32, 50, 40_000_001),
  { type: f64, value: (rank) => 1 + rank * 2 ** -40, rank: functor({ v: f64 }, u32)`v.x >> 12u` },
  evenlySpaced(u16, 0, 601),
  evenlySpaced(bf16, 50, 0.25),
  { type: i64, value: (rank) => (BigInt(rank - 50) << 32n) + 7n, rank: functor({ v: i64 }, u32)`v.y + 50u` },
  evenlySpaced(i16, 50, 601),
];

/** For positions, counts and anything else that stands for itself. */
export const WORDS: Encoding = { type: u32, value: (word) => word };

export const FLAGS: Encoding = { type: bool, value: (rank) => rank !== 0 };
