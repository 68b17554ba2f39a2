import type { Call } from '../../src/call/call.js';
import { cachedTable } from '../../src/call/tables.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import type { Runtime } from '../../src/runtime/runtime.js';
import { complex } from '../../src/types/complex.js';
import { type ElementType, type Operator, typedValue, widen } from '../../src/types/element-type.js';
import { f32 } from '../../src/types/scalars.js';
import { f64 } from '../../src/types/wide/types.js';
import { pairProduct, RUNTIME_ZERO, splitDouble } from '../../src/types/wide/double-float.js';
import { complexDf64, df64 } from './df64.js';
import type { FftArithmetic, FftPrecision } from './kinds.js';

/** f64 if any of the types holds a 64-bit number, and otherwise f32. */
export function precisionOf(...types: readonly (ElementType | undefined)[]): FftPrecision {
  const isWide = (type: ElementType): boolean =>
    type.traits.members?.some((member) => isWide(member.type)) ?? widen(type).bytes === 8;
  return types.some((type) => type && isWide(type)) ? 'f64' : 'f32';
}

/** What a device computes in when asked for `precision`. The host has f64 of its own, and so gains nothing from df64. */
export const precisionOn = ({ backend }: Runtime, precision: FftArithmetic): FftArithmetic =>
  precision === 'df64' && !backend.keepsRoundingErrors ? 'f64' : precision;

export const complexBytes = ({ precision }: { readonly precision: FftArithmetic }): number =>
  precision === 'f32' ? 8 : 16;

/** Nine digits identify an f32. */
export const f32Literal = (value: number): string => Math.fround(value).toPrecision(9);

function f64Literal(value: number): string {
  const [low, high] = new Uint32Array(Float64Array.of(value).buffer);
  return `vec2u(0x${low.toString(16)}u, 0x${high.toString(16)}u)`;
}

function inPairs(values: Float64Array): Float32Array {
  const pairs = new Float32Array(2 * values.length);
  values.forEach((value, k) => {
    pairs.set(splitDouble(value), 2 * k);
  });
  return pairs;
}

/**
 * WGSL expressions for real and complex numbers in one precision, so that kernels and solvers are written once for
 * all three. An operand that is called `z` must be a name, since it may be evaluated twice.
 */
export class Arithmetic implements Source {
  readonly real: ElementType;
  readonly complex: ElementType;

  constructor(readonly precision: FftArithmetic) {
    const float = precision === 'f32' ? f32 : f64;
    [this.real, this.complex] = precision === 'df64' ? [df64(), complexDf64()] : [float, complex(float)];
  }

  /** The precision of the numbers that a user's ranges and callbacks see. */
  get outer(): Arithmetic {
    return this.precision === 'df64' ? new Arithmetic('f64') : this;
  }

  parts(): readonly Part[] {
    return [this.precision, this.precision === 'df64' && RUNTIME_ZERO];
  }

  emit(): string {
    return this.precision;
  }

  /** A real constant, as a run-time parameter. */
  number(value: number): Source {
    return typedValue(this.real, this.precision === 'df64' ? splitDouble(value) : value);
  }

  onReals(operator: Operator, a: Part, b?: Part): Source {
    return code`(${this.real.traits.operators?.[operator]?.(a, b)})`;
  }

  /** Of a real number. */
  negate(a: Part): Source {
    return this.precision === 'f32' ? code`-${a}` : this.onReals('negate', a);
  }

  /** The real number `a`, which must be a name, negated where `condition` holds. */
  negateIf(a: Part, condition: Part): Source {
    return code`select(${a}, ${this.negate(a)}, ${condition})`;
  }

  make(re: Part, im: Part = code`${this.real}()`): Source {
    return code`${this.complex}(${re}, ${im})`;
  }

  re(z: Part): Source {
    return this.precision === 'df64' ? code`${z}.xy` : code`${z}.x`;
  }

  im(z: Part): Source {
    return this.precision === 'df64' ? code`${z}.zw` : code`${z}.y`;
  }

  conjugate(z: Part): Source {
    return this.make(this.re(z), this.negate(this.im(z)));
  }

  /** `z` times i to the power of `turns`, which is exact. */
  quarterTurns(z: Part, turns: number): Part {
    const [re, im] = [this.re(z), this.im(z)];
    switch (turns & 3) {
      case 0:
        return z;
      case 1:
        return this.make(this.negate(im), re);
      case 2:
        return this.complex.traits.operators?.negate?.(z, undefined);
      default:
        return this.make(im, this.negate(re));
    }
  }

  add(a: Part, b: Part): Source {
    return code`(${this.sum(a, b)})`;
  }

  /** `add` without the brackets, for where the precedence is plain. */
  sum(a: Part, b: Part): Part {
    return this.precision === 'f32' ? code`${a} + ${b}` : this.complex.traits.operators?.plus?.(a, b);
  }

  /** `a - b`, also without brackets. */
  difference(a: Part, b: Part): Part {
    return this.precision === 'f32' ? code`${a} - ${b}` : this.complex.traits.operators?.minus?.(a, b);
  }

  multiply(a: Part, b: Part): Source {
    return code`${this.complex.traits.operators?.multiplies?.(a, b)}`;
  }

  /** The complex number `a` times a real constant, which is written into the code. */
  times(constant: number, a: Part): Source {
    if (this.precision === 'f32') return code`${f32Literal(constant)} * ${a}`;
    if (this.precision === 'df64') {
      if (Number.isInteger(Math.log2(Math.abs(constant)))) return code`(${f32Literal(constant)} * ${a})`;
      return code`${pairProduct()}(${a}, vec2f(${splitDouble(constant).map(f32Literal).join(', ')}).xyxy)`;
    }
    const part = (name: string): Part => this.onReals('multiplies', name, 'factor');
    return code`${fn('complex_scale')`(z: ${this.complex}, factor: ${f64}) -> ${this.complex} {
      return ${this.make(part('z.x'), part('z.y'))};
    }`}(${a}, ${f64Literal(constant)})`;
  }

  /** Constants that `make` computes in f64, interleaved if `type` is complex. */
  table(call: Call, type: ElementType, key: string, make: () => Float64Array): Range {
    const convert = {
      f32: (values: Float64Array) => Float32Array.from(values),
      df64: inPairs,
      f64: undefined,
    }[this.precision];
    return cachedTable(call, type, `${key} ${type.name}`, () => convert?.(make()) ?? make());
  }
}
