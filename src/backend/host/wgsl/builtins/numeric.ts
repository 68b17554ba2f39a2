/** The built-in functions that work on each component of a number. */
import { times } from '../../../../core/math.js';
import type { Builder } from '../../ir/builder.js';
import { constant, isFloat, MATH, type MathName, type Node, type Operation } from '../../ir/program.js';
import { fail } from '../core/errors.js';
import { struct, vector, withKind } from '../core/types.js';
import { concrete, derived, toKind } from '../core/values.js';
import { alike, type Builtin, type Builtins, componentwise } from './define.js';

const direct = (op: Operation, count = 1): Builtin =>
  componentwise('float', count, (code, ...x) => code.op(op, ...x));

const blend = componentwise('float', 3, (code, a, b, t) =>
  code.op('add', code.op('mul', a, code.op('sub', 1, t)), code.op('mul', b, t)),
);

const clamp = componentwise('numeric', 3, (code, x, low, high) => code.clamp(x, low, high));

/** `modf` and `frexp`, which give a struct of two results for each component. */
function split(
  name: string,
  second: string,
  kind: 'f32' | 'i32',
  apply: (code: Builder, x: Node) => Node[],
): Builtin {
  return ({ code }, args) => {
    const value = alike('float', 1, args)?.map(concrete)[0];
    if (!value) return undefined;
    const { type, parts } = value;
    const results = parts.map((x) => apply(code, x));
    const resultType = struct(`__${name}_result_${type.size > 1 ? `vec${type.size}_` : ''}f32`, [
      ['fract', type],
      [second, withKind(type, kind)],
    ]);
    return derived(
      resultType,
      [0, 1].flatMap((k) => results.map((pair) => pair[k])),
      args,
    );
  };
}

function frexp(code: Builder, x: Node): Node[] {
  const isSubnormal = code.op('lt', code.op('abs', x), 2 ** -126);
  const bits = code.bitcast('i32', code.select(isSubnormal, code.op('mul', x, 2 ** 24), x));
  const biased = code.op('and', code.op('shr', bits, 23), 0xff);
  const fraction = code.bitcast('f32', code.op('or', code.op('and', bits, 0x807fffff), 0x3f000000));
  const exponent = code.op('sub', biased, code.select(isSubnormal, constant('i32', 150), 126));
  const isZero = code.op('eq', x, 0);
  return [code.select(isZero, x, fraction), code.select(isZero, 0, exponent)];
}

/** In three steps, since one float cannot hold every power that brings another into range. */
function ldexp(code: Builder, x: Node, exponent: Node): Node {
  if (x.kind === 'abstract-float') return code.op('mul', x, 2 ** Number(exponent.value));
  const total = code.clamp(exponent, -300, 300);
  const last = code.clamp(total, -126, 127);
  const middle = code.clamp(code.op('sub', total, last), -126, 127);
  const steps = [code.op('sub', code.op('sub', total, last), middle), middle, last];
  return steps.reduce(
    (y, step) => code.op('mul', y, code.bitcast('f32', code.op('shl', code.op('add', step, 127), 23))),
    x,
  );
}

export const NUMERIC: Builtins = {
  ...Object.fromEntries(
    (Object.keys(MATH) as MathName[]).map((name) => [name, direct(name, MATH[name].length)]),
  ),
  sqrt: direct('sqrt'),
  floor: direct('floor'),
  ceil: direct('ceil'),
  trunc: direct('trunc'),
  round: direct('round'),
  exp2: componentwise('float', 1, (code, x) => code.op('pow', 2, x)),
  inverseSqrt: componentwise('float', 1, (code, x) => code.op('div', 1, code.op('sqrt', x))),
  fract: componentwise('float', 1, (code, x) => code.op('sub', x, code.op('floor', x))),
  degrees: componentwise('float', 1, (code, x) => code.op('mul', x, 180 / Math.PI)),
  radians: componentwise('float', 1, (code, x) => code.op('mul', x, Math.PI / 180)),
  saturate: componentwise('float', 1, (code, x) => code.clamp(x, 0, 1)),
  fma: componentwise('float', 3, (code, a, b, c) => code.op('add', code.op('mul', a, b), c)),
  step: componentwise('float', 2, (code, edge, x) =>
    code.select(code.op('le', edge, x), constant(x.kind, 1), 0),
  ),
  smoothstep: componentwise('float', 3, (code, low, high, x) => {
    const t = code.clamp(code.op('div', code.op('sub', x, low), code.op('sub', high, low)), 0, 1);
    return code.op('mul', code.op('mul', t, t), code.op('sub', 3, code.op('mul', 2, t)));
  }),
  min: componentwise('numeric', 2, (code, a, b) => code.op('min', a, b)),
  max: componentwise('numeric', 2, (code, a, b) => code.op('max', a, b)),
  abs: componentwise('numeric', 1, (code, x) =>
    isFloat(x.kind) ? code.op('abs', x) : x.kind === 'u32' ? x : code.op('max', x, code.negate(x)),
  ),
  sign: componentwise('signed', 1, (code, x) =>
    code.select(code.op('lt', 0, x), 1, code.select(code.op('lt', x, 0), constant(x.kind, -1), 0)),
  ),
  clamp(compilation, args, template) {
    const result = clamp(compilation, args, template);
    const [, low, high] = args;
    if (
      result &&
      low.isConst &&
      high.isConst &&
      low.parts.some(({ value }, k) => value > high.parts[k].value)
    )
      fail("clamp called with 'low' greater than 'high'");
    return result;
  },
  mix(compilation, args, template) {
    if (args.length !== 3) return undefined;
    const [a, b, t] = args;
    const { size } = a.type;
    const spread =
      t.type.form === 'scalar' && t.type.kind
        ? derived(
            vector(t.type.kind, size),
            times(size, () => t.parts[0]),
            [t],
          )
        : t;
    return blend(compilation, [a, b, spread], template);
  },
  modf: split('modf', 'whole', 'f32', (code, x) => [
    code.op('sub', x, code.op('trunc', x)),
    code.op('trunc', x),
  ]),
  frexp: split('frexp', 'exp', 'i32', frexp),
  ldexp({ code }, args) {
    const given = args.length === 2 ? alike('float', 1, [args[0]])?.[0] : undefined;
    if (!given) return undefined;
    const [value, exponent] = [
      args[1].type.kind === 'abstract-int' ? given : concrete(given),
      toKind(args[1], 'i32'),
    ];
    if (exponent.type.name !== vector('i32', value.type.size).name) return undefined;
    return derived(
      value.type,
      value.parts.map((x, k) => ldexp(code, x, exponent.parts[k])),
      args,
    );
  },
};
