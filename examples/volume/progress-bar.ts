import type { Progress } from 'impulse-gpu';

const WIDTH = 40;

/** Draws on standard error. In a page, this would be `bar.value = done / total` on a `<progress>`. */
export function drawProgress({ done, total }: Progress): void {
  const bar = '█'.repeat(Math.floor((WIDTH * done) / total)).padEnd(WIDTH, '░');
  process.stderr.write(`\r${bar} ${done} of ${total} slabs${done === total ? '\n' : ''}`);
}
