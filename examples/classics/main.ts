/** Four small programs that Thrust users know. Run with `npx tsx scripts/with-driver.ts tsx examples/classics/main.ts`. */
import { createContext, f32 } from 'impulse-gpu';
import { norm } from './norm.js';
import { rotate } from './rotate.js';
import { saxpy } from './saxpy.js';
import { tally } from './tally.js';

const gpu = await createContext();
const x = gpu.vector(f32, [1, 2, 2, 4]);
const y = gpu.vector(f32, [10, 20, 30, 40]);

saxpy(2, x, y);
console.log('2x + y:', ...(await y.read()));

console.log('norm of x:', await norm(x));

rotate(x, y, Math.PI / 2);
console.log('x after a quarter turn:', ...(await x.read()));

console.log('commonest first:', await tally(gpu, [7, 3, 7, 9, 3, 7]));
gpu.destroy();
