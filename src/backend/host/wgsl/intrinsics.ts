/**
 * The library's 64-bit functions, which WGSL has to emulate on pairs of words, as WebAssembly's own instructions. Each
 * gives the same bits as its emulation. `ir/wide-values.ts` then drops the splitting and joining between them.
 */
import type { Intrinsic } from '../../../codegen/source.js';
import type { Builder } from '../ir/builder.js';
import { constant, type Node, type Operation, type WideKind } from '../ir/program.js';

/** From the scalars of all the arguments to those of the result. */
type Lowering = (code: Builder, words: readonly Node[]) => Node[];

const SIGN = 0x80000000;

const zero = (): Node => constant('u32', 0);

function pairs(code: Builder, kind: WideKind, words: readonly Node[]): Node[] {
  return words.flatMap((low, k) => (k % 2 === 0 ? code.join(kind, low, words[k + 1]) : []));
}

const onFloats =
  (op: Operation): Lowering =>
  (code, words) =>
    code.split(code.canonical(code.op(op, ...pairs(code, 'f64', words))));

const onIntegers =
  (op: Operation): Lowering =>
  (code, words) =>
    code.split(code.op(op, ...pairs(code, 'u64', words)));

const shifting =
  (op: Operation): Lowering =>
  (code, words) =>
    onIntegers(op)(code, [...words, zero()]);

const selecting = (code: Builder, condition: Node, yes: readonly Node[], no: readonly Node[]): Node[] =>
  yes.map((word, k) => code.select(condition, word, no[k]));

export const INTRINSICS: Record<Intrinsic, Lowering> = {
  f64_add: onFloats('add'),
  f64_multiply: onFloats('mul'),
  f64_divide: onFloats('div'),
  f64_square_root: onFloats('sqrt'),
  u64_add: onIntegers('add'),
  u64_subtract: onIntegers('sub'),
  u64_multiply: onIntegers('mul'),
  u64_shift_left: shifting('shl'),
  u64_shift_right: shifting('shr'),
  u64_is_below: (code, words) => [code.op('lt', ...pairs(code, 'u64', words))],
  u32_wide_product: (code, [a, b]) => onIntegers('mul')(code, [a, zero(), b, zero()]),
  u64_divide(code, [aLow, aHigh, bLow, bHigh]) {
    // Dividing by 1 in place of 0 gives the dividend and zero.
    const byZero = code.op('eq', code.op('or', bLow, bHigh), 0);
    const words = [aLow, aHigh, code.select(byZero, 1, bLow), bHigh];
    return [...onIntegers('div')(code, words), ...onIntegers('rem')(code, words)];
  },
  f64_from_u32: (code, [value]) => code.split(code.convertWide('f64', value)),
  f64_from_f32(code, [value]) {
    // WebAssembly may change a NaN's payload.
    const bits = code.bitcast('u32', value);
    const high = code.op('or', code.op('and', bits, SIGN), code.op('shr', code.op('and', bits, 0x7fffff), 3));
    const nan = [code.op('shl', bits, 29), code.op('or', high, 0x7ff00000)];
    return selecting(code, code.op('ne', value, value), nan, code.split(code.convertWide('f64', value)));
  },
  f32_from_f64(code, [low, high]) {
    const value = code.join('f64', low, high);
    const nan = code.bitcast('f32', code.op('or', code.op('and', high, SIGN), 0x7fc00000));
    return [code.select(code.op('ne', value, value), nan, code.convertWide('f32', value))];
  },
};
