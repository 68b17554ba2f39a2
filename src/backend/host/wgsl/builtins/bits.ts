/** The built-in functions on the bits of integers, and `bitcast`. */
import type { Builder } from '../../ir/builder.js';
import type { Node } from '../../ir/program.js';
import { fail } from '../core/errors.js';
import { isScalarOrVector } from '../core/types.js';
import { concrete, derived, toKind } from '../core/values.js';
import { type Builtin, type Builtins, componentwise } from './define.js';

function reverseBits(code: Builder, x: Node): Node {
  const swapped = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff].reduce(
    (bits, mask, k) =>
      code.op(
        'or',
        code.op('and', code.op('shr', bits, 1 << k), mask),
        code.op('shl', code.op('and', bits, mask), 1 << k),
      ),
    code.bitcast('u32', x),
  );
  return code.bitcast(x.kind, swapped);
}

/** A function of `count` integers and then the offset and width of a field, which is cut to fit the word. */
function onField(
  count: number,
  apply: (code: Builder, offset: Node, width: Node, ...x: Node[]) => Node,
): Builtin {
  return (compilation, args, template) => {
    const field = args.slice(count).map((arg) => toKind(arg, 'u32'));
    if (field.length !== 2 || field.some(({ type }) => type.name !== 'u32')) return undefined;
    const [start, length] = field.map(({ parts }) => parts[0]);
    if (field.every(({ isConst }) => isConst) && Number(start.value) + Number(length.value) > 32)
      fail("'offset' + 'count' must be less than or equal to the bit width of 'e'");
    const offset = compilation.code.op('min', start, 32);
    const width = compilation.code.op('min', length, compilation.code.op('sub', 32, offset));
    const result = componentwise('integer', count, (code, ...x) => apply(code, offset, width, ...x))(
      compilation,
      args.slice(0, count),
      template,
    );
    return result && derived(result.type, result.parts, args);
  };
}

export const BITS: Builtins = {
  countLeadingZeros: componentwise('integer', 1, (code, x) => code.op('clz', x)),
  countTrailingZeros: componentwise('integer', 1, (code, x) => code.op('ctz', x)),
  countOneBits: componentwise('integer', 1, (code, x) => code.op('popcnt', x)),
  reverseBits: componentwise('integer', 1, reverseBits),
  firstLeadingBit: componentwise('integer', 1, (code, x) =>
    code.op('sub', 31, code.op('clz', x.kind === 'i32' ? code.op('xor', x, code.op('shr', x, 31)) : x)),
  ),
  firstTrailingBit: componentwise('integer', 1, (code, x) =>
    code.select(code.op('eq', x, 0), -1, code.op('ctz', x)),
  ),
  extractBits: onField(1, (code, offset, width, x) => {
    const spare = code.op('sub', 32, width);
    return code.select(
      code.op('eq', width, 0),
      0,
      code.op('shr', code.op('shl', x, code.op('sub', spare, offset)), spare),
    );
  }),
  insertBits: onField(2, (code, offset, width, x, bits) => {
    const ones = code.select(code.op('eq', width, 0), 0, code.op('shr', -1, code.op('sub', 32, width)));
    const mask = code.bitcast(x.kind, code.op('shl', ones, offset));
    return code.op(
      'or',
      code.op('and', x, code.not(mask)),
      code.op('and', code.op('shl', bits, offset), mask),
    );
  }),
  bitcast({ code }, args, template) {
    if (args.length !== 1 || template.length !== 1) return undefined;
    const type = template.type(0);
    const { kind } = type;
    const isWord = args[0].parts.every(({ value }) => value >= 0);
    const value = concrete(args[0].type.kind === 'abstract-int' && isWord ? toKind(args[0], 'u32') : args[0]);
    const castable = [type, value.type].every((each) => isScalarOrVector(each) && each.kind !== 'bool');
    if (!kind || !castable || type.size !== value.type.size) return undefined;
    return derived(
      type,
      value.parts.map((x) => code.bitcast(kind, x)),
      args,
    );
  },
};
