// Prints the example's analysis of a WAV file as JSON, for check.py.

import { readFileSync } from 'node:fs';
import { createContext } from 'impulse-gpu';
import { analyse } from '../../examples/spectrogram/analyse.js';
import { decodeWav } from '../../examples/spectrogram/wav.js';

const gpu = await createContext();
const { frames, power, peaks } = await analyse(gpu, decodeWav(readFileSync(process.argv[2])));
console.log(JSON.stringify({ adapter: gpu.adapter.description, frames, power: Array.from(power), peaks }));
gpu.destroy();
