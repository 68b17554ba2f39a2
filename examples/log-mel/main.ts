/** Cuts a made-up recording into clips, computes their log-mel spectrograms in one batch, and draws the first. */
import { writeFileSync } from 'node:fs';
import { interpolateInferno } from 'd3-scale-chromatic';
import { createContext, f32 } from 'impulse-gpu';
import { Canvas } from '../spectrogram/canvas.js';
import { synthesise } from '../spectrogram/synthesise.js';
import { BANDS, frameCount, logMel } from './log-mel.js';

const CLIPS = 2;
const CELL = { width: 2, height: 3 };
/** How many powers of ten lie between the brightest colour and black. */
const DECADES = 8;

/** Time runs to the right, and pitch upwards. */
function draw(levels: Float32Array): Uint8Array {
  const canvas = new Canvas((levels.length / BANDS) * CELL.width, BANDS * CELL.height, 0);
  const top = levels.reduce((most, level) => Math.max(most, level));
  levels.forEach((level, i) => {
    const [column, row] = [Math.floor(i / BANDS), BANDS - 1 - (i % BANDS)];
    const colour = parseInt(interpolateInferno(1 + (level - top) / DECADES).slice(1), 16);
    canvas.rectangle(column * CELL.width, row * CELL.height, CELL.width, CELL.height, colour);
  });
  return canvas.toPng();
}

const path = process.argv.at(2) ?? 'log-mel.png';
const { samples, sampleRate } = synthesise();
const frames = frameCount(samples.length / CLIPS);

const gpu = await createContext();
const levels = logMel(gpu, gpu.vector(f32, samples), CLIPS, sampleRate);
writeFileSync(path, draw(await levels.read(0, frames * BANDS)));
gpu.destroy();
console.log(`Computed ${CLIPS} clips of ${frames} frames and ${BANDS} bands, and drew the first in ${path}.`);
