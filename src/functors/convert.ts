import { ImpulseError } from '../core/errors.js';
import { checkType, type ElementType, memberIn, widen } from '../types/element-type.js';
import { narrowed, type Narrowing } from '../types/narrow.js';
import {
  f32FromF64,
  f32FromInteger,
  f64FromF32,
  f64FromInteger,
  integerFromF64,
} from '../types/wide/conversions.js';
import { f32FromMagnitude, i32FromF32, type Rounding, u32FromF32 } from '../types/word-conversions.js';
import { code, fn, generated, list } from '../codegen/code.js';
import type { Emitter, Part, Source } from '../codegen/source.js';
import { Callable, type Functor } from './callable.js';

const isWideInteger = (name: string): boolean => name === 'u64' || name === 'i64';

/** `from` and `to` are the names of scalar types that fill whole words. */
function convertScalar(value: Part, from: string, to: string, rounding: Rounding = 'nearest'): Part {
  if (from === to || (isWideInteger(from) && isWideInteger(to))) return value;
  if (to === 'bool') return isNonZero(value, from);
  if (to === 'f32') return toF32(value, from, rounding);
  if (to === 'f64') {
    if (from === 'f32') return code`${f64FromF32()}(${value})`;
    return code`${f64FromInteger()}(${convertScalar(value, from, 'u64')}, ${String(from.startsWith('i'))})`;
  }
  if (from === 'f64') {
    const whole = code`${integerFromF64()}(${value}, ${String(to.startsWith('i'))}, ${to.slice(1)}u)`;
    return convertScalar(whole, 'u64', to);
  }
  if (from === 'f32') {
    if (isWideInteger(to)) return convertScalar(convertScalar(value, from, 'f64'), 'f64', to);
    return code`${to === 'i32' ? i32FromF32() : u32FromF32()}(${value})`;
  }
  if (!isWideInteger(to)) return code`${to}(${value}${isWideInteger(from) && '.x'})`;
  return code`vec2u(u32(${value}), ${from === 'i32' ? code`u32(${value} >> 31u)` : '0u'})`;
}

/** Floats are tested as bits, since a shader may flush subnormals and assume that there is no NaN. */
function isNonZero(value: Part, from: string): Part {
  if (from === 'f32') return code`((bitcast<u32>(${value}) << 1u) != 0u)`;
  if (!from.endsWith('64')) return code`bool(${value})`;
  return code`((${value}.x | (${value}.y${from === 'f64' && ' << 1u'})) != 0u)`;
}

function toF32(value: Part, from: string, rounding: Rounding): Part {
  if (from === 'f64') return code`${f32FromF64(rounding)}(${value})`;
  if (isWideInteger(from)) return code`${f32FromInteger(rounding)}(${value}, ${String(from === 'i64')})`;
  if (from === 'bool') return code`f32(${value})`;
  const negative = from === 'i32' ? code`(${value} < 0)` : 'false';
  return code`${f32FromMagnitude(rounding)}(u32(abs(${value})), 0u, ${negative})`;
}

function convertNumber(value: Part, from: ElementType, to: ElementType): Part {
  const [source, target] = [widen(from).name, widen(to).name];
  // An f32 holds every packed integer.
  if (target === 'f32' && from.traits.widened) return code`f32(${value})`;
  return convertScalar(value, source, target, to.traits.widened ? 'odd' : 'nearest');
}

/** Converts the value named `value`, without narrowing it. It gives nothing if the two types have different members. */
function converted(value: Part, from: ElementType, to: ElementType): Part {
  if (widen(from) === widen(to)) return value;
  const [sources, targets] = [from.traits.members, to.traits.members];
  if (!targets) return sources ? undefined : convertNumber(value, from, to);
  const members =
    !sources && to.traits.kind === 'complex'
      ? [converted(value, from, targets[0].type), code`${targets[1].type}()`]
      : targets.map(({ type }, m) =>
          sources?.length === targets.length
            ? converted(memberIn(value, sources[m]), sources[m].type, type)
            : undefined,
        );
  return members.includes(undefined) ? undefined : code`${to}(${list(members)})`;
}

function generateConversion(from: ElementType, to: ElementType): Part {
  return fn('convert')`(value: ${from}) -> ${to} { return ${converted('value', from, to)}; }`;
}

/** @internal A conversion that leaves a packed result wide, for a store or a `Mapped` view to narrow. */
export class Conversion extends Callable {
  constructor(
    protected readonly from: ElementType,
    protected readonly to: ElementType,
  ) {
    super([from], to);
  }

  get [Symbol.toStringTag](): string {
    return `convert(${this.from.name}, ${this.to.name})`;
  }

  parts(): readonly Part[] {
    return ['convert', this.from, this.to];
  }

  emit(out: Emitter): string {
    return out.text(generated(generateConversion, this.from, this.to));
  }
}

/** A conversion to a packed type, whose result is right even where it is not stored, as within a user's functor. */
class NarrowingConversion extends Conversion implements Narrowing {
  readonly unnarrowed: Source;

  constructor(from: ElementType, to: ElementType) {
    super(from, to);
    this.unnarrowed = new Conversion(from, to);
  }

  override parts(): readonly Part[] {
    return ['narrowed', this.unnarrowed];
  }

  override emit(out: Emitter): string {
    const { from, to, unnarrowed } = this;
    return out.text(
      fn('convert')`(value: ${from}) -> ${to} { return ${narrowed(to, code`${unnarrowed}(value)`)}; }`,
    );
  }
}

/**
 * A functor from one type to another: between numbers, from a number to a complex one, or member by member between
 * composites. Every backend gives the same result. A number becomes a float by rounding once, to nearest even, and
 * an integer becomes a narrower one by wrapping. A float becomes an integer by dropping its fraction and stopping at
 * the ends of the range, and NaN gives 0. For a packed integer that range is a `u32`'s or an `i32`'s, and the result
 * then wraps.
 *
 * @example
 * const total = reduce(map(bytes, convert(u8, u64)));
 */
export function convert<From extends ElementType, To extends ElementType>(
  from: From,
  to: To,
): Functor<[From], To> {
  if (converted('value', checkType('convert', 'from', from), checkType('convert', 'to', to)) === undefined) {
    throw new ImpulseError(
      'type-mismatch',
      'convert',
      `${from.name} and ${to.name} have different members; write a functor.`,
    );
  }
  return (to.traits.widened ? new NarrowingConversion(from, to) : new Conversion(from, to)) as never;
}
