import { f64, functor, map, u32, wgsl } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';

describeKernels(
  'a variable with no initializer',
  (gpu) => {
    test('is zero each time round a loop', async () => {
      const Pair = wgsl`struct Pair { a: u32, b: u32 }`;
      const count = functor({ n: u32 }, u32)`
        var total: u32;
        for (var k = 0u; k < n; k++) {
          var scalar: u32; var<function> pair : ${Pair};
          // var unused: {;
          var items: array<
            u32, /* ; */ 2
          >;
          for (var j: u32; j < n; j++) { scalar++; pair.b += 10; items[j % 2] += 100; }
          total += scalar + pair.b + items[0] + items[1];
        }
        return total;`;
      expect([...(await map(gpu.vector(u32, [1, 2, 3]), count).read())]).toEqual([111, 444, 999]);
    });

    test('is zero each time that a loop calls its function, and in 64 bits', async () => {
      const sumTo = wgsl`fn sum_to(n: u32) -> u32 {
        var sum: u32;
        for (var j = 0u; j < n; j++) { sum++; }
        return sum;
      }`;
      const count = functor({ n: u32 }, f64)`
        var total: ${f64};
        for (var k = 0u; k < n; k++) {
          var part: ${f64};
          for (var j = 0u; j < ${sumTo}(n); j++) { part += 0.5; }
          total += part;
        }
        return total;`;
      expect([...(await map(gpu.vector(u32, [1, 2, 3]), count).read())]).toEqual([0.5, 2, 4.5]);
    });
  },
  FULL_SIZE,
);
