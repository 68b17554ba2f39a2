import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

test('the volume example finds its waves, draws its bar, and ends by itself with a worker alive [slow]', () => {
  const args = ['--import', 'tsx', 'examples/volume/main.ts', '--size=48', '--mib=0.1', '--workers=1'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: ROOT,
    encoding: 'utf8',
    timeout: 240_000,
  });
  expect(status, stderr).toBe(0);
  expect(stdout).toContain('round 2');
  const waves = Array.from(
    stdout.matchAll(/Wave of (.*) cycles, amplitude (.*)/g),
    ([, cycles, amplitude]) => [cycles, Number(amplitude)],
  );
  expect(waves).toEqual([
    ['0, 0, 5', expect.closeTo(40, -0.3)],
    ['3, 7, 2', expect.closeTo(25, -0.3)],
    ['6, 1, 4', expect.closeTo(12, -0.3)],
  ]);
  expect(stderr).toMatch(/░{40} 0 of (\d+) slabs.*█{40} \1 of \1 slabs\n/s);
});
