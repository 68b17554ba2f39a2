import fc from 'fast-check';
import { complex, f32, inclusiveScan, kernel, reduce, sortByKey, u32, vec3, writer } from 'impulse-gpu';
import { fft } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { spliceConstant } from '../../../src/codegen/constants.js';
import { dryRun } from '../../../src/runtime/dry-run.js';
import { describeKernels, FULL_SIZE, testContext } from '../../support/contexts.js';

const NEEDLESS_OPERATION = /[*/] 1u\b|\+ 0u\b(?! \*)/;

const buffersIn = (wgsl: string): string[] =>
  [...wgsl.matchAll(/var<storage, \w+> (\w+)_\d+:/g)].map(([, name]) => name);

describeKernels(
  'the WGSL that inspect shows',
  (gpu) => {
    const n = 1 << 15;
    const [keys, x, y] = [gpu.vector(u32, n), gpu.vector(f32, n), gpu.vector(f32, n)];
    const calls = {
      sort: () => sortByKey(keys, x),
      scan: () => inclusiveScan(x, y),
      reduce: () => reduce(gpu.vector(vec3(f32), n)),
      fft: () => fft(gpu.vector(complex(f32), 64)),
    };

    test.each([
      ['sort', ['keys']],
      ['scan', ['input', 'output']],
      ['reduce', ['input', 'output']],
      ['fft', []],
    ] as const)('names the buffers of a %s for their roles', (name, roles) => {
      const names = gpu.inspect(calls[name]).flatMap(buffersIn);
      expect(new Set(names).size).toBeGreaterThan(1);
      expect(names).not.toContain('buffer');
      for (const role of roles) expect(names.join()).toContain(role);
    });

    test.each(['sort', 'scan', 'reduce'] as const)('has no needless operation in a %s', (name) => {
      const lines = gpu.inspect(calls[name]).join('').split('\n');
      expect(lines.filter((line) => NEEDLESS_OPERATION.test(line))).toEqual([]);
    });

    test.each(Object.entries(calls))(
      'has barriers in a %s just where the kernel declares them',
      (_, call) => {
        for (const { module } of dryRun('inspect', gpu.runtime, call))
          expect(module.hasBarriers, module.name).toBe(/Barrier\(|workgroupUniformLoad\(/.test(module.code));
      },
    );
  },
  FULL_SIZE.filter(([name]) => name !== 'host'),
);

test("a user's arithmetic stays as written, and the barriers that it names count", async () => {
  const gpu = await testContext();
  const out = writer(gpu.vector(u32, 4));
  const [plain, waiting] = dryRun('inspect', gpu.runtime, () => {
    kernel({ workgroupSize: 4 })`${out}(lane * 1u + 0u, lane);`.dispatch(1);
    kernel({ workgroupSize: 4 })`storageBarrier(); ${out}(lane, lane);`.dispatch(1);
  });
  expect(plain.module.code).toContain('lane * 1u + 0u');
  expect([plain.module.hasBarriers, waiting.module.hasBarriers]).toEqual([false, true]);
});

test('leaving out a constant never changes the value of an expression', () => {
  const term = fc.tuple(fc.constantFrom('+', '-', '*', '/', '%'), fc.integer({ min: 0, max: 3 }));
  const evaluate = (text: string): string => {
    const script = `return ${text.replaceAll('u', 'n')}`;

    return String((new Function(script) as () => bigint)());
  };
  fc.assert(
    fc.property(fc.nat(3), fc.array(term, { maxLength: 5 }), (first, terms) => {
      fc.pre(terms.every(([operator, value]) => value > 0 || !'/%'.includes(operator)));
      const values = [first, ...terms.map(([, value]) => value)];
      const afters = [...terms.map(([operator]) => `u ${operator} `), 'u)'];
      const whole = values.reduce((text, value, k) => `${text}${value}${afters[k]}`, '(');
      const shortened = values.reduce((text, value, k) => spliceConstant(text, value, afters[k]), '(');
      expect(evaluate(shortened), `${whole} as ${shortened}`).toBe(evaluate(whole));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
