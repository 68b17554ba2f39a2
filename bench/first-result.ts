/** Times the host's first result of each kind in a fresh process, from the built package: `npm run build` first. */
import { execFileSync } from 'node:child_process';
import { median } from './verdict.js';

const RUNS = 7;
const LENGTH = 1024;

const CALLS = {
  transform: 'transform(x, x, functor({ v: f32 }, f32)`${f32(2)} * v + 1`); x.data',
  reduce: 'await reduce(x)',
  sort: 'sort(x); x.data',
  fft: 'fft(x).data',
};

const entry = (path: string): string => JSON.stringify(new URL(`../dist/${path}`, import.meta.url).href);

function timeOnce(call: string): [number, number] {
  const program = `
    const start = performance.now();
    const { f32, functor, hostVector, reduce, sort, transform } = await import(${entry('index.js')});
    const { fft } = await import(${entry('fft/index.js')});
    const loaded = performance.now();
    const x = hostVector(f32, Float32Array.from({ length: ${LENGTH} }, Math.random));
    ${call};
    const end = performance.now();
    console.log(JSON.stringify([loaded - start, end - loaded]));`;
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' }),
  );
}

console.log(`Node ${process.version}, ${LENGTH} f32. Median ms of ${RUNS} fresh processes.`);
for (const [name, call] of Object.entries(CALLS)) {
  const times = Array.from({ length: RUNS }, () => timeOnce(call));
  const [load, first] = [0, 1].map((k) => median(times.map((pair) => pair[k])).toFixed(0));
  console.log(`${name.padEnd(10)} first result ${first.padStart(4)}, after ${load} to import the package`);
}
