/** The numbers that the WebAssembly specification gives to types and instructions. */
import type { Node, NodeOp } from '../ir/program.js';

export const TYPE = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b, function: 0x60, none: 0x40 };

export const typeOf = ({ kind, lanes }: Node): number =>
  lanes > 1 ? TYPE.v128 : kind === 'f32' ? TYPE.f32 : TYPE.i32;

export const CODE = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  call: 0x10,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  i32Load: 0x28,
  f32Load: 0x2a,
  i32Store: 0x36,
  f32Store: 0x38,
  i32Const: 0x41,
  f32Const: 0x43,
  isZero: 0x45,
  f32FromI32: 0xb2,
  f32FromU32: 0xb3,
  f32FromF64: 0xb6,
  f64FromF32: 0xbb,
  bitsFromF32: 0xbc,
  f32FromBits: 0xbe,
  extended: 0xfc,
  simd: 0xfd,
};

/** After `CODE.extended`. */
export const EXTENDED = { i32FromF32: 0x00, u32FromF32: 0x01, memoryFill: 0x0b };

/** After `CODE.simd`. */
export const SIMD = {
  load: 0x00,
  store: 0x0b,
  shuffle: 0x0d,
  i32Splat: 0x11,
  f32Splat: 0x13,
  i32ExtractLane: 0x1b,
  f32ExtractLane: 0x1f,
  i32ReplaceLane: 0x1c,
  f32ReplaceLane: 0x20,
  bitselect: 0x52,
  load64Lane: 0x57,
  store64Lane: 0x5b,
  load64Zero: 0x5d,
};

/** The opcode on i32, on u32 and bool, and on f32, with 0 where there is none. */
type ByKind = Partial<Record<NodeOp, readonly [number, number, number]>>;

const SCALAR: ByKind = {
  eq: [0x46, 0x46, 0x5b],
  ne: [0x47, 0x47, 0x5c],
  lt: [0x48, 0x49, 0x5d],
  le: [0x4c, 0x4d, 0x5f],
  clz: [0x67, 0x67, 0],
  ctz: [0x68, 0x68, 0],
  popcnt: [0x69, 0x69, 0],
  add: [0x6a, 0x6a, 0x92],
  sub: [0x6b, 0x6b, 0x93],
  mul: [0x6c, 0x6c, 0x94],
  div: [0x6d, 0x6e, 0x95],
  rem: [0x6f, 0x70, 0],
  and: [0x71, 0x71, 0],
  or: [0x72, 0x72, 0],
  xor: [0x73, 0x73, 0],
  shl: [0x74, 0x74, 0],
  shr: [0x75, 0x76, 0],
  abs: [0, 0, 0x8b],
  neg: [0, 0, 0x8c],
  ceil: [0, 0, 0x8d],
  floor: [0, 0, 0x8e],
  trunc: [0, 0, 0x8f],
  round: [0, 0, 0x90],
  sqrt: [0, 0, 0x91],
};

const VECTOR: ByKind = {
  eq: [0x37, 0x37, 0x41],
  ne: [0x38, 0x38, 0x42],
  lt: [0x39, 0x3a, 0x43],
  le: [0x3d, 0x3e, 0x45],
  and: [0x4e, 0x4e, 0],
  or: [0x50, 0x50, 0],
  xor: [0x51, 0x51, 0],
  select: [SIMD.bitselect, SIMD.bitselect, SIMD.bitselect],
  ceil: [0, 0, 0x67],
  floor: [0, 0, 0x68],
  trunc: [0, 0, 0x69],
  round: [0, 0, 0x6a],
  shl: [0xab, 0xab, 0],
  shr: [0xac, 0xad, 0],
  add: [0xae, 0xae, 0xe4],
  sub: [0xb1, 0xb1, 0xe5],
  mul: [0xb5, 0xb5, 0xe6],
  div: [0, 0, 0xe7],
  min: [0xb6, 0xb7, 0xea],
  max: [0xb8, 0xb9, 0xeb],
  abs: [0, 0, 0xe0],
  neg: [0, 0, 0xe1],
  sqrt: [0, 0, 0xe3],
};

/** The instruction for `op` on operands like `operand`. */
export function opcodeOf(op: NodeOp, { kind, lanes }: Pick<Node, 'kind' | 'lanes'>): number {
  const opcode = (lanes > 1 ? VECTOR : SCALAR)[op]?.[kind === 'i32' ? 0 : kind === 'f32' ? 2 : 1];
  if (!opcode) throw new TypeError(`WebAssembly has no ${op} on ${lanes} lanes of ${kind}.`);
  return opcode;
}
