/** The built-in functions of whole vectors and matrices. */
import type { Builder } from '../../ir/builder.js';
import type { Kind, Node } from '../../ir/program.js';
import { matrix, vector } from '../core/types.js';
import { derived, elementsOf, unify } from '../core/values.js';
import { alike, type Builtin, type Builtins, type Domain } from './define.js';

type Components = readonly Node[];

/** A function of `count` whole vectors, each with one of `sizes` components. */
function whole(
  domain: Domain,
  count: number,
  sizes: readonly number[],
  apply: (code: Builder, ...x: Components[]) => Node[],
): Builtin {
  return ({ code }, args) => {
    const values = alike(domain, count, args);
    if (!values || !sizes.includes(values[0].type.size)) return undefined;
    const parts = apply(code, ...values.map((value) => value.parts));
    return derived(vector(parts[0].kind, parts.length), parts, args);
  };
}

const VECTORS = [2, 3, 4];

const lengthOf = (code: Builder, x: Components): Node =>
  x.length === 1 ? code.op('abs', x[0]) : code.op('sqrt', code.dot(x, x));

const minus = (code: Builder, a: Components, b: Components): Node[] =>
  a.map((x, k) => code.op('sub', x, b[k]));

const scaled = (code: Builder, factor: Node, a: Components): Node[] =>
  a.map((x) => code.op('mul', factor, x));

/** By cofactors along the first column. */
function determinant(code: Builder, [first, ...others]: Components[]): Node {
  if (others.length === 0) return first[0];
  return first
    .map((x, row) =>
      code.op(
        'mul',
        x,
        determinant(
          code,
          others.map((column) => column.toSpliced(row, 1)),
        ),
      ),
    )
    .reduce((total, term, row) => code.op(row % 2 === 0 ? 'add' : 'sub', total, term));
}

function ofMatrix(apply: (code: Builder, columns: Components[], kind: Kind) => ReturnType<Builtin>): Builtin {
  return ({ code }, args) => {
    const type = args.length === 1 ? args[0].type : undefined;
    const result =
      type?.form === 'matrix' && type.kind ? apply(code, elementsOf(args[0], type), type.kind) : undefined;
    return result && derived(result.type, result.parts, args);
  };
}

export const GEOMETRY: Builtins = {
  dot: whole('numeric', 2, VECTORS, (code, a, b) => [code.dot(a, b)]),
  length: whole('float', 1, [1, ...VECTORS], (code, x) => [lengthOf(code, x)]),
  distance: whole('float', 2, [1, ...VECTORS], (code, a, b) => [lengthOf(code, minus(code, a, b))]),
  normalize: whole('float', 1, VECTORS, (code, a) => a.map((x) => code.op('div', x, lengthOf(code, a)))),
  cross: whole('float', 2, [3], (code, a, b) =>
    [1, 2, 0].map((k) =>
      code.op('sub', code.op('mul', a[k], b[(k + 1) % 3]), code.op('mul', a[(k + 1) % 3], b[k])),
    ),
  ),
  faceForward: whole('float', 3, VECTORS, (code, normal, a, b) =>
    normal.map((x) => code.select(code.op('lt', code.dot(a, b), 0), x, code.negate(x))),
  ),
  reflect: whole('float', 2, VECTORS, (code, ray, normal) =>
    minus(code, ray, scaled(code, code.op('mul', 2, code.dot(normal, ray)), normal)),
  ),
  refract(compilation, args, template) {
    const values = args.length === 3 ? unify(args) : undefined;
    const ratio = values && alike('float', 1, [values[2]])?.[0];
    if (!values || ratio?.type.size !== 1) return undefined;
    const [eta] = ratio.parts;
    const result = whole('float', 2, VECTORS, (code, ray, normal) => {
      const cosine = code.dot(normal, ray);
      const k = code.op(
        'sub',
        1,
        code.op('mul', code.op('mul', eta, eta), code.op('sub', 1, code.op('mul', cosine, cosine))),
      );
      const along = code.op('add', code.op('mul', eta, cosine), code.op('sqrt', k));
      return minus(code, scaled(code, eta, ray), scaled(code, along, normal)).map((x) =>
        code.select(code.op('lt', k, 0), 0, x),
      );
    })(compilation, values.slice(0, 2), template);
    return result && derived(result.type, result.parts, args);
  },
  transpose: ofMatrix((_, columns, kind) =>
    derived(
      matrix(kind, columns[0].length, columns.length),
      columns[0].flatMap((_, row) => columns.map((column) => column[row])),
      [],
    ),
  ),
  determinant: ofMatrix((code, columns, kind) =>
    columns.length === columns[0].length
      ? derived(vector(kind, 1), [determinant(code, columns)], [])
      : undefined,
  ),
};
