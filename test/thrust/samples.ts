import { bool, type ElementType, f32, type Functor, functor, i32, struct, u32, vec3 } from 'impulse-gpu';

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

export const SAMPLES: Sample[] = [
  { type: u32, value: (rank) => rank * 40_000_001, rank: functor({ v: u32 }, u32)`v / 40000001u` },
  { type: f32, value: (rank) => (rank - 50) / 4, rank: functor({ v: f32 }, u32)`u32(4 * v + 50)` },
  {
    type: Split,
    value: (rank) => ({ high: (rank >> 3) - 5, low: rank % 8 }),
    rank: functor({ v: Split }, u32)`u32(v.high + 5) * 8u + u32(v.low)`,
  },
  {
    type: i32,
    value: (rank) => (rank - 50) * 40_000_001,
    rank: functor({ v: i32 }, u32)`u32(v / 40000001 + 50)`,
  },
  {
    type: vec3(f32),
    value: (rank) => [rank >> 4, rank % 16, -1 - rank],
    rank: functor({ v: vec3(f32) }, u32)`u32(-1 - v.z)`,
  },
];

/** For positions, counts and anything else that stands for itself. */
export const WORDS: Encoding = { type: u32, value: (word) => word };

export const FLAGS: Encoding = { type: bool, value: (rank) => rank !== 0 };
