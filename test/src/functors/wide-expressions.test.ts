import fc from 'fast-check';
import { f32, f64, functor, i64, modulus, u64 } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';
import { applied, template } from '../../support/templates.js';

const ARITHMETIC = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};
const COMPARISONS = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};
const FUNCTIONS = {
  min: (a, b) => (b < a || Number.isNaN(a) ? b : a),
  max: (a, b) => (a < b || Number.isNaN(a) ? b : a),
};

const doubles = fc.oneof(
  fc.double(),
  fc.double({ min: -9, max: 9 }),
  fc.integer({ min: -9, max: 9 }),
  fc.constantFrom(NaN, -0, Infinity, 5e-324),
);

function integers(type, wrap) {
  const values = fc
    .oneof(fc.bigInt(0n, 2n ** 64n - 1n), fc.bigInt(-3n, 3n), fc.constant(2n ** 63n))
    .map(wrap);
  return {
    type,
    wrap,
    values,
    literals: values,
    infix: {
      ...ARITHMETIC,
      '/': (a, b) => (b ? a / b : a),
      '%': (a, b) => (b ? a % b : 0n),
      '&': (a, b) => a & b,
      '|': (a, b) => a | b,
      '^': (a, b) => a ^ b,
      '<<': (a, b) => a << (b & 63n),
      '>>': (a, b) => a >> (b & 63n),
    },
    prefix: { '-': (a) => -a, '~': (a) => ~a, abs: (a) => (a < 0n ? -a : a) },
  };
}

const KINDS = {
  f64: {
    type: f64,
    wrap: (value) => value,
    values: doubles,
    literals: doubles.filter(Number.isFinite),
    infix: ARITHMETIC,
    prefix: { '-': (a) => -a, abs: Math.abs, sqrt: Math.sqrt },
  },
  i64: integers(i64, (value) => BigInt.asIntN(64, value)),
  u64: integers(u64, (value) => BigInt.asUintN(64, value)),
};

/** WGSL needs parentheses around the operands of any other operator. */
const levelOf = (operator) => ('*/%'.includes(operator) ? 2 : '+-'.includes(operator) ? 1 : 0);

/** Expressions in `a`, `b` and `c`, each with its text, the level of its operator, and its value for a row. */
function expressions({ wrap, literals, infix, prefix }, depth) {
  const variable = fc.nat(2).map((k) => ({ text: 'abc'[k], level: 3, at: (row) => row[k] }));
  if (depth === 0) return variable;
  const inner = fc.oneof(variable, {
    weight: 4,
    arbitrary: expressions({ wrap, literals, infix, prefix }, depth - 1),
  });
  const literal = literals.map((value) => ({
    text: typeof value === 'bigint' ? `${value}` : Object.is(value, -0) ? '-0.0' : value.toExponential(),
    level: 3,
    at: () => value,
    isLiteral: true,
  }));
  const either = fc.oneof(inner, inner, literal);
  const entry = (table) => fc.constantFrom(...Object.entries(table));
  const within = (operand, level) => (operand.level >= level ? operand.text : `(${operand.text})`);
  const binary = fc
    .tuple(entry(infix), either, either)
    .filter(([[operator], x, y]) => !y.isLiteral || !(x.isLiteral || /[<>]/.test(operator)))
    .map(([[operator, apply], x, y]) => {
      const level = levelOf(operator);
      return {
        text: `${within(x, level || 3)} ${operator} ${within(y, level ? level + 1 : 3)}`,
        level,
        at: (row) => wrap(apply(x.at(row), y.at(row))),
      };
    });
  return fc.oneof(
    { weight: 5, arbitrary: binary },
    fc.tuple(entry(prefix), inner).map(([[name, apply], x]) => ({
      text: `${name}(${x.text})`,
      level: 3,
      at: (row) => wrap(apply(x.at(row))),
    })),
    fc.tuple(entry(FUNCTIONS), inner, either).map(([[name, apply], x, y]) => ({
      text: `${name}(${x.text}, ${y.text})`,
      level: 3,
      at: (row) => apply(x.at(row), y.at(row)),
    })),
    fc.tuple(entry(COMPARISONS), variable, either, inner).map(([[operator, holds], x, y, z]) => ({
      text: `select(${z.text}, ${y.text}, ${x.text} ${operator} ${within(y, 1)})`,
      level: 3,
      at: (row) => (holds(x.at(row), y.at(row)) ? y : z).at(row),
    })),
  );
}

describeKernels(
  'random 64-bit expressions',
  (gpu) => {
    test.each(Object.keys(KINDS))('of %s agree with JavaScript', async (name) => {
      const { type, values } = KINDS[name];
      const rows = fc.sample(fc.tuple(values, values, values), { seed: 1, numRuns: 64 });
      const agrees = fc.asyncProperty(expressions(KINDS[name], 3), async ({ text, at }) => {
        const f = functor({ a: type, b: type, c: type }, type)(template(text));
        expect(await applied(gpu, f, [type, type, type], type, rows), text).toEqual(rows.map(at));
      });
      await fc.assert(agrees, { seed: 2, numRuns: gpu.backend === 'host' ? 60 : 3, endOnFailure: true });
    });

    test.each([
      ['f32', f32, fc.oneof(fc.float(), fc.float({ min: -9, max: 9 }), fc.integer({ min: -99, max: 99 }))],
      ['f64', f64, doubles],
    ])('modulus of %s is the exact remainder', async (_, type, values) => {
      const rows = fc.sample(fc.tuple(values, values), { seed: 3, numRuns: 4000 });
      expect(await applied(gpu, modulus, [type, type], type, rows)).toEqual(rows.map(([a, b]) => a % b));
    });
  },
  FULL_SIZE,
);
