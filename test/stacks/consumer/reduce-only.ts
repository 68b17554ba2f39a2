import { createContext, f32, reduce } from 'impulse-gpu';

const gpu = await createContext();
console.log(await reduce(gpu.vector(f32, [1, 2, 3])));
