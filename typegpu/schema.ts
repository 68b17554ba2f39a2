import { d } from 'typegpu';
import { ImpulseError, show } from '../src/core/errors.js';
import { roundUp } from '../src/core/math.js';
import { array, type FixedArray } from '../src/types/arrays.js';
import type { ElementType } from '../src/types/element-type.js';
import { type F16, f16 } from '../src/types/half-floats.js';
import { type Mat, matrix } from '../src/types/matrices.js';
import { type U16, u16 } from '../src/types/packed-integers.js';
import { type Bool, bool, type F32, f32, type I32, i32, type U32, u32 } from '../src/types/scalars.js';
import { type Struct, struct } from '../src/types/struct.js';
import { type Vec, vec2, vec3, vec4 } from '../src/types/vectors.js';

interface Scalars {
  bool: Bool;
  f16: F16;
  f32: F32;
  i32: I32;
  u16: U16;
  u32: U32;
}

/** By the last letter of a vector's name. */
interface Components {
  f: F32;
  h: F16;
  i: I32;
  u: U32;
}

/** The element type that a TypeGPU schema stands for, or `never` if there is none. */
export type ElementTypeOf<S> = S extends { type: infer Name extends keyof Scalars }
  ? Scalars[Name]
  : S extends { type: `vec${infer N extends 2 | 3 | 4}${infer Letter extends keyof Components}` }
    ? Vec<Components[Letter], N>
    : S extends { type: `mat${infer N extends 2 | 3 | 4}x${string}f` }
      ? Mat<F32, N, N>
      : S extends { type: 'array'; elementType: infer Item }
        ? FixedArray<ElementTypeOf<Item>, number>
        : S extends { type: 'struct'; propTypes: infer Props }
          ? Struct<{ -readonly [K in keyof Props]: ElementTypeOf<Props[K]> }>
          : S extends { type: 'atomic' | 'decorated'; inner: infer Inner }
            ? ElementTypeOf<Inner>
            : never;

const SCALARS: Scalars & Partial<Record<string, ElementType>> = { bool, f16, f32, i32, u16, u32 };
const COMPONENTS: Components = { f: f32, h: f16, i: i32, u: u32 };

/** @internal The schema without its attributes, and its number if it is atomic. */
export function plain(schema: d.BaseData): d.BaseData {
  return d.isDecorated(schema) || d.isAtomic(schema) ? plain(schema.inner) : schema;
}

/** @internal The type with the same values, whatever its layout. `name` says where the schema was found. */
export function translate(call: string, name: string, given: unknown): ElementType {
  if (!d.isData(given)) {
    const problem = `${name} is ${show(given)}; pass a TypeGPU schema, such as d.f32.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  const schema = plain(given);
  if (d.isWgslStruct(schema)) {
    const fields = Object.entries(schema.propTypes).map(
      ([field, inner]) => [field, translate(call, `the field ${field} of ${name}`, inner)] as const,
    );
    return struct(Object.fromEntries(fields));
  }
  if (d.isWgslArray(schema) && schema.elementCount > 0)
    return array(translate(call, `the item of ${name}`, schema.elementType), schema.elementCount);
  const side = Number(/^mat([234])x\1f$/.exec(schema.type)?.[1]) as 2 | 3 | 4;
  if (!Number.isNaN(side)) return matrix(f32, side, side);
  const [, lanes, letter] = /^vec([234])([fhiu])$/.exec(schema.type) ?? [];
  if (lanes) return [vec2, vec3, vec4][Number(lanes) - 2](COMPONENTS[letter as keyof Components]);
  const scalar = SCALARS[schema.type];
  if (scalar) return scalar;
  const problem = `${name} is of the kind ${schema.type}, which no element type matches; use numbers, vectors, matrices, and structs or fixed arrays of those.`;
  throw new ImpulseError('unsupported', call, problem);
}

/** How TypeGPU's layout of an array of `schema` differs from ours, if it does. */
function misplacedElement(schema: d.BaseData, type: ElementType): string | undefined {
  const stride = roundUp(d.sizeOf(schema as d.AnyData), d.alignmentOf(schema as d.AnyData));
  const spacing = stride === type.bytes ? undefined : `elements ${stride} bytes apart, not ${type.bytes}`;
  return misplacedField(plain(schema), type) ?? spacing;
}

/** How TypeGPU's placing of a struct's fields, or of an array's items, differs from ours, if it does. */
function misplacedField(schema: d.BaseData, { traits }: ElementType): string | undefined {
  const { offsets = [], members = [] } = traits;
  if (d.isWgslArray(schema)) return misplacedElement(schema.elementType, members[0].type);
  if (!d.isWgslStruct(schema)) return undefined;
  let end = 0;
  for (const [m, { name, type }] of members.entries()) {
    const field = schema.propTypes[name] as d.AnyData;
    const offset = roundUp(end, d.alignmentOf(field));
    if (offset !== offsets[m]) return `the field ${name} at byte ${offset}, not ${offsets[m]}`;
    const inner = misplacedField(plain(field), type);
    if (inner) return inner;
    end = offset + d.sizeOf(field);
  }
  return undefined;
}

/** @internal As `translate`, for a schema whose arrays must be laid out as our vectors are. */
export function translateStored(call: string, name: string, schema: d.BaseData): ElementType {
  const type = translate(call, name, schema);
  const difference = misplacedElement(schema, type);
  if (!difference) return type;
  const problem = `${name} is not laid out as ${type.name} is: it has ${difference}; replace d.align, d.size and 16-bit fields with 32-bit fields.`;
  throw new ImpulseError('unsupported', call, problem);
}

/**
 * The element type with a TypeGPU schema's values and layout: a number, a vector, a matrix, or a struct or array of those.
 *
 * @example
 * const Particle = d.struct({ position: d.vec3f, mass: d.f32 });
 * const particles = gpu.vector(toElementType(Particle), 1000);
 */
export function toElementType<S extends d.BaseData>(schema: S): ElementTypeOf<S> {
  return translateStored('toElementType', 'the schema', schema) as ElementTypeOf<S>;
}
