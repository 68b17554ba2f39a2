/** Lets one formula serve both `f32` and `f64`, which share neither operators nor a layout of bits. */
import { code } from '../codegen/code.js';
import type { Part } from '../codegen/source.js';
import { spell } from './constant.js';
import type { ElementType, Operator } from './element-type.js';

/** Builds WGSL expressions on one float type. A float's top word holds its sign, its exponent and its leading bits. */
export class FloatFormat {
  readonly isDouble: boolean;
  readonly bias: number;
  /** The bits of the top word that lie below the exponent. */
  readonly fractionBits: number;
  /** The top words of infinity and of NaN. */
  readonly infinity: string;
  readonly nan: string;

  constructor(readonly type: ElementType) {
    this.isDouble = type.bytes === 8;
    this.bias = this.isDouble ? 1023 : 127;
    this.fractionBits = this.isDouble ? 20 : 23;
    this.infinity = this.isDouble ? '0x7ff00000u' : '0x7f800000u';
    this.nan = this.isDouble ? '0x7ff80000u' : '0x7fc00000u';
  }

  readonly plus = this.operator('plus');
  readonly minus = this.operator('minus');
  readonly times = this.operator('multiplies');
  readonly over = this.operator('divides');
  readonly negate = this.operator('negate');
  readonly absolute = this.operator('absolute');
  readonly squareRoot = this.operator('squareRoot');

  readonly constant = (value: number): Part => spell(this.type, value);

  readonly isNegative = (value: Part): Part => code`(${this.topWord(value)} >= 0x80000000u)`;

  /** The top word without the sign. It is 0 only for a zero, and above `infinity` only for a NaN. */
  readonly sizeWord = (value: Part): Part =>
    this.isDouble
      ? code`((${value}.y & 0x7fffffffu) | min(${value}.x, 1u))`
      : code`(bitcast<u32>(${value}) & 0x7fffffffu)`;

  /** The float with this top word and no other bits. */
  readonly fromTopWord = (word: Part): Part =>
    this.isDouble ? code`vec2u(0u, ${word})` : code`bitcast<f32>(${word})`;

  /** The power of two with this biased exponent. */
  readonly powerOfTwo = (exponent: Part): Part =>
    this.fromTopWord(code`(${exponent}) << ${this.fractionBits}u`);

  private topWord(value: Part): Part {
    return this.isDouble ? code`${value}.y` : code`bitcast<u32>(${value})`;
  }

  private operator(name: Operator): (a: Part, b?: Part) => Part {
    return (a, b) => code`(${this.type.traits.operators?.[name]?.(a, b)})`;
  }
}
