import { ImpulseError } from '../core/errors.js';
import { times } from '../core/math.js';
import { code } from '../codegen/code.js';
import { indexedTraits } from './arrays.js';
import { splitArray } from './composite.js';
import {
  type CallableType,
  checkType,
  type DataOf,
  type ElementType,
  internType,
  widen,
} from './element-type.js';
import type { BF16, F16 } from './half-floats.js';
import { infix } from './operators.js';
import { type F32, f32 } from './scalars.js';
import { vec } from './vectors.js';

/** The types that a matrix can hold. */
export type MatrixScalar = F32 | F16 | BF16;

/**
 * A WGSL matrix of `C` columns and `R` rows. One value is its numbers in column-major order, and so is a vector's data.
 * Neither has padding.
 */
export interface Mat<T extends ElementType, C extends 2 | 3 | 4, R extends 2 | 3 | 4> extends CallableType<
  number[] | Float32Array,
  DataOf<T>
> {
  readonly name: `mat${C}x${R}(${T['name']})`;
}

/** @internal */
export function matrix<T extends ElementType, C extends 2 | 3 | 4, R extends 2 | 3 | 4>(
  scalar: T,
  columns: C,
  rows: R,
): Mat<T, C, R> {
  const call = `mat${columns}x${rows}`;
  if (widen(checkType(call, 'the component type', scalar)) !== f32) {
    const problem = `the component type is ${scalar.name}; pass f32, f16 or bf16, or use an array of vectors.`;
    throw new ImpulseError('type-mismatch', call, problem);
  }
  const split = (value: unknown): unknown[] | undefined => {
    const numbers = splitArray(value);
    if (numbers?.length !== columns * rows) return undefined;
    return times(columns, (column) => times(rows, (row) => numbers[column * rows + row]));
  };
  const isSquare = (columns as number) === rows;
  return internType(`${call}(${scalar.name})`, () => ({
    ...indexedTraits(vec(rows, scalar), columns, { wgsl: `${call}f`, split, assemble: (all) => all.flat() }),
    kind: 'matrix',
    expects: `${columns * rows} numbers in column-major order, without padding`,
    widened: scalar.traits.widened && matrix(f32, columns, rows),
    operators: {
      plus: infix('+'),
      minus: infix('-'),
      multiplies: isSquare ? infix('*') : undefined,
      negate: (a) => code`${a} * -1.0`,
    },
    one: isSquare ? times(columns * rows, (k) => Number(k % (rows + 1) === 0)) : undefined,
  })) as Mat<T, C, R>;
}

/**
 * A WGSL matrix of two columns and two rows.
 *
 * @example
 * const quarterTurn = mat2x2(f32)([0, 1, -1, 0]);
 * const turned = functor({ p: vec2(f32) }, vec2(f32))`${quarterTurn} * p`;
 * await map(gpu.vector(vec2(f32), [3, 4]), turned).read(); // => [-4, 3]
 */
export const mat2x2 = <T extends MatrixScalar>(scalar: T): Mat<T, 2, 2> => matrix(scalar, 2, 2);

/** A WGSL matrix of two columns and three rows. */
export const mat2x3 = <T extends MatrixScalar>(scalar: T): Mat<T, 2, 3> => matrix(scalar, 2, 3);

/** A WGSL matrix of two columns and four rows. */
export const mat2x4 = <T extends MatrixScalar>(scalar: T): Mat<T, 2, 4> => matrix(scalar, 2, 4);

/** A WGSL matrix of three columns and two rows. */
export const mat3x2 = <T extends MatrixScalar>(scalar: T): Mat<T, 3, 2> => matrix(scalar, 3, 2);

/** A WGSL matrix of three columns and three rows. */
export const mat3x3 = <T extends MatrixScalar>(scalar: T): Mat<T, 3, 3> => matrix(scalar, 3, 3);

/** A WGSL matrix of three columns and four rows. */
export const mat3x4 = <T extends MatrixScalar>(scalar: T): Mat<T, 3, 4> => matrix(scalar, 3, 4);

/** A WGSL matrix of four columns and two rows. */
export const mat4x2 = <T extends MatrixScalar>(scalar: T): Mat<T, 4, 2> => matrix(scalar, 4, 2);

/** A WGSL matrix of four columns and three rows. */
export const mat4x3 = <T extends MatrixScalar>(scalar: T): Mat<T, 4, 3> => matrix(scalar, 4, 3);

/** A WGSL matrix of four columns and four rows. */
export const mat4x4 = <T extends MatrixScalar>(scalar: T): Mat<T, 4, 4> => matrix(scalar, 4, 4);
