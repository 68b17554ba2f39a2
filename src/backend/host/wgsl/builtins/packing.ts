/** Several small numbers in one word, the first in the low bits. */
import { times } from '../../../../core/math.js';
import type { Builder } from '../../ir/builder.js';
import type { Node } from '../../ir/program.js';
import { scalar, vector } from '../core/types.js';
import { toKind } from '../core/values.js';
import { type Builtin, type Builtins, componentwise, fixed } from './define.js';

type Integer = 'i32' | 'u32';
type Convert = (code: Builder, x: Node) => Node;

const WORD = scalar('u32');

function fields(code: Builder, word: Node, count: number, kind: Integer): Node[] {
  const width = 32 / count;
  return times(count, (k) =>
    code.op('shr', code.op('shl', code.bitcast(kind, word), 32 - width * (k + 1)), 32 - width),
  );
}

function pack(count: number, kind: Integer | 'f32', convert: Convert): Builtin {
  const width = 32 / count;
  return fixed([vector(kind, count)], WORD, (code, parts) => [
    parts
      .map((x, k) =>
        code.op('shl', code.op('and', code.bitcast('u32', convert(code, x)), 2 ** width - 1), width * k),
      )
      .reduce((word, field) => code.op('or', word, field)),
  ]);
}

const unpack = (count: number, stored: Integer, kind: Integer | 'f32', convert: Convert): Builtin =>
  fixed([WORD], vector(kind, count), (code, [word]) =>
    fields(code, word, count, stored).map((x) => convert(code, x)),
  );

/** `pack…norm` and `unpack…norm` */
function normalised(count: number, stored: Integer): Builtins {
  const signed = stored === 'i32';
  const name = `pack${count}x${32 / count}${signed ? 's' : 'u'}norm`;
  const scale = 2 ** (32 / count - Number(signed)) - 1;
  return {
    [name]: pack(count, 'f32', (code, x) =>
      code.convert(
        'i32',
        code.op('floor', code.op('add', 0.5, code.op('mul', scale, code.clamp(x, signed ? -1 : 0, 1)))),
      ),
    ),
    [`un${name}`]: unpack(count, stored, 'f32', (code, x) =>
      code.op('max', code.op('div', code.convert('f32', x), scale), -1),
    ),
  };
}

/** Rounds to nearest, ties to even. */
function toHalf(code: Builder, x: Node): Node {
  const bits = code.bitcast('u32', x);
  const magnitude = code.op('and', bits, 0x7fffffff);
  // The last place of a float near 0.5 is the last place of a subnormal half, so adding 0.5 does the rounding.
  const subnormal = code.op('sub', code.bitcast('u32', code.op('add', code.op('abs', x), 0.5)), 0x3f000000);
  const rounding = code.op('add', code.op('and', code.op('shr', magnitude, 13), 1), 0xfff - (112 << 23));
  const normal = code.op('min', code.op('shr', code.op('add', magnitude, rounding), 13), 0x7c00);
  const finite = code.select(code.op('lt', magnitude, 113 << 23), subnormal, normal);
  const half = code.select(code.op('lt', 0x7f800000, magnitude), 0x7e00, finite);
  return code.op('or', half, code.op('and', code.op('shr', bits, 16), 0x8000));
}

function fromHalf(code: Builder, half: Node): Node {
  const magnitude = code.op('and', half, 0x7fff);
  const shifted = code.op('shl', magnitude, 13);
  const subnormal = code.bitcast('u32', code.op('mul', code.convert('f32', magnitude), 2 ** -24));
  const finite = code.select(code.op('lt', magnitude, 0x400), subnormal, code.op('add', shifted, 112 << 23));
  const bits = code.select(code.op('lt', magnitude, 0x7c00), finite, code.op('or', shifted, 0x7f800000));
  return code.bitcast('f32', code.op('or', bits, code.op('shl', code.op('and', half, 0x8000), 16)));
}

const quantize = componentwise('float', 1, (code, x) => fromHalf(code, toHalf(code, x)));

const unchanged: Convert = (_, x) => x;

const packedDot = (kind: Integer): Builtin =>
  fixed([WORD, WORD], scalar(kind), (code, [a], [b]) => [
    code.dot(fields(code, a, 4, kind), fields(code, b, 4, kind)),
  ]);

export const PACKING: Builtins = {
  ...normalised(4, 'i32'),
  ...normalised(4, 'u32'),
  ...normalised(2, 'i32'),
  ...normalised(2, 'u32'),
  pack2x16float: pack(2, 'f32', toHalf),
  unpack2x16float: unpack(2, 'u32', 'f32', fromHalf),
  quantizeToF16: (compilation, args, template) =>
    quantize(
      compilation,
      args.map((arg) => toKind(arg, 'f32')),
      template,
    ),
  pack4xI8: pack(4, 'i32', unchanged),
  pack4xU8: pack(4, 'u32', unchanged),
  pack4xI8Clamp: pack(4, 'i32', (code, x) => code.clamp(x, -128, 127)),
  pack4xU8Clamp: pack(4, 'u32', (code, x) => code.op('min', x, 255)),
  unpack4xI8: unpack(4, 'i32', 'i32', unchanged),
  unpack4xU8: unpack(4, 'u32', 'u32', unchanged),
  dot4I8Packed: packedDot('i32'),
  dot4U8Packed: packedDot('u32'),
};
