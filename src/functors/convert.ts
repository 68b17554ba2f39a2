import { ImpulseError } from '../errors.js';
import { checkType, type ElementType, widen } from '../types/element-type.js';
import { f32FromF64, f64FromF32, f64FromInteger, integerFromF64 } from '../types/wide/conversions.js';
import { code, fn, generated, list } from '../wgsl/code.js';
import type { Emitter, Part } from '../wgsl/source.js';
import { Callable, type Functor } from './callable.js';

const isWideInteger = (name: string): boolean => name === 'u64' || name === 'i64';

/** `from` and `to` are the names of scalar types that fill whole words. */
function convertScalar(value: Part, from: string, to: string): Part {
  if (from === to || (isWideInteger(from) && isWideInteger(to))) return value;
  if (!from.endsWith('64') && !to.endsWith('64')) return code`${to}(${value})`;
  if (to === 'bool') return code`((${value}.x | (${value}.y${from === 'f64' && ' << 1u'})) != 0u)`;
  if (from === 'f64') {
    if (to === 'f32') return code`${f32FromF64()}(${value})`;
    const whole = code`${integerFromF64()}(${value}, ${String(to.startsWith('i'))}, ${to.slice(1)}u)`;
    return convertScalar(whole, 'u64', to);
  }
  if (to === 'f64') {
    if (from === 'f32') return code`${f64FromF32()}(${value})`;
    return code`${f64FromInteger()}(${convertScalar(value, from, 'u64')}, ${String(from.startsWith('i'))})`;
  }
  if (from === 'f32' || to === 'f32') return convertScalar(convertScalar(value, from, 'f64'), 'f64', to);
  if (isWideInteger(from)) return code`${to}(${value}.x)`;
  return code`vec2u(u32(${value}), ${from === 'i32' ? code`u32(${value} >> 31u)` : '0u'})`;
}

/** @internal `value`, which must be a name, as a `to`. It gives nothing if the two types have different forms. */
function converted(value: Part, from: ElementType, to: ElementType): Part {
  if (widen(from) === widen(to)) return value;
  const [sources, targets] = [from.traits.members, to.traits.members];
  if (!targets) return sources ? undefined : convertScalar(value, widen(from).name, widen(to).name);
  const members =
    !sources && to.traits.kind === 'complex'
      ? [converted(value, from, targets[0].type), code`${targets[1].type}()`]
      : targets.map(({ type }, m) =>
          sources?.length === targets.length
            ? converted(code`${value}.${sources[m].name}`, sources[m].type, type)
            : undefined,
        );
  return members.includes(undefined) ? undefined : code`${to}(${list(members)})`;
}

function generateConversion(from: ElementType, to: ElementType): Part {
  return fn('convert')`(value: ${from}) -> ${to} { return ${converted('value', from, to)}; }`;
}

/** @internal */
export class Conversion extends Callable {
  constructor(
    private readonly from: ElementType,
    private readonly to: ElementType,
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

/**
 * A functor from one type to another: between numbers, from a number to a complex one, or member by member between
 * composites. Integers wrap, floats round to nearest, and a float becomes an integer by dropping its fraction. A device may
 * round either way an `i32` or a `u32` that an `f32` cannot hold.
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
  return new Conversion(from, to) as never;
}
