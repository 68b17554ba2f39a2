/** Every case on whatever `createContext` finds, and a functor on host vectors. */
import { createContext, f32, functor, hostVector, sort, transform } from 'impulse-gpu';
import { CASES } from './cases.js';
import { assertEqual } from './reference.js';

const gpu = await createContext();
for (const check of Object.values(CASES)) await check(gpu);

const x = hostVector(f32, [3, 1, 2]);
transform(x, x, functor({ v: f32 }, f32)`${f32(3)} * v`);
sort(x);
assertEqual(x.data, [3, 6, 9]);

const refusal = await createContext({ backend: 'webgpu' }).then(() => undefined, String);
console.log(JSON.stringify({ backend: gpu.backend, adapter: gpu.adapter.description, refusal }));
