/**
 * Comparisons with no branch, not even that of `&&`. Kernels repeat a comparison many times in one loop body, and
 * SwiftShader's time to compile a loop can double with each branch in it.
 */
import type { ElementType } from '../types/element-type.js';
import { nanTests, orderKey } from '../types/order.js';
import { code, fn, generated, list } from '../wgsl/code.js';
import type { Part, Source } from '../wgsl/source.js';

/** @internal `fn(a: T, b: T) -> bool`: whether `a` sorts before `b`. */
export const sortsBefore = (type: ElementType): Source => generated(generateSortsBefore, type);

/** @internal `fn(a: T, b: T) -> bool`: what `equalTo` gives. */
export const areEqual = (type: ElementType): Source => generated(generateAreEqual, type);

function keyWords(type: ElementType): { declarations: Part; positions: number[] } {
  const [a, b] = [orderKey(type, 'a'), orderKey(type, 'b')];
  return {
    declarations: a.map((word, k) => [code`let a${k} = ${word};`, code`let b${k} = ${b[k]};`]),
    positions: [...a.keys()],
  };
}

function generateSortsBefore(type: ElementType): Part {
  const { declarations, positions } = keyWords(type);
  const verdict = positions.reduceRight(
    (rest, k) => (rest ? `select((a${k} < b${k}), ${rest}, a${k} == b${k})` : `(a${k} < b${k})`),
    '',
  );
  return fn('sorts_before')`(a: ${type}, b: ${type}) -> bool {
    ${declarations}
    return ${verdict};
  }`;
}

function generateAreEqual(type: ElementType): Part {
  const { declarations, positions } = keyWords(type);
  // Where the keys tie, a NaN in `b` means one in `a`.
  const tests = [
    ...positions.map((k) => `(a${k} == b${k})`),
    ...nanTests(type, 'a').map((isNaN) => code`!(${isNaN})`),
  ];
  return fn('are_equal')`(a: ${type}, b: ${type}) -> bool {
    ${declarations}
    return ${list(tests, ' & ')};
  }`;
}
