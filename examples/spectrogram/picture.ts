import { interpolateInferno } from 'd3-scale-chromatic';
import type { Spectrogram } from './analyse.js';
import { Canvas, type Colour } from './canvas.js';
import { decibels } from './decibels.js';
import { BINS, HOP } from './frames.js';

/** One row of pixels per bin. */
export const PLOT = { left: 124, top: 24, width: 1100, height: BINS };
const LEGEND = { left: PLOT.left + PLOT.width + 28, width: 18 };
const PLOT_BOTTOM = PLOT.top + PLOT.height - 1;
const TICK = 6;
const GAP = 6;

const BACKGROUND: Colour = 0x16161d;
const INK: Colour = 0xc8c8d0;
const MARKER: Colour = 0x6ff3ff;

const DYNAMIC_RANGE_DB = 90;
/** The least that the top of the scale can be, so that silence is drawn black. */
const QUIETEST_TOP_DB = -60;

/** A PNG of the levels over time and frequency, with axes, a legend and a ring on each peak. */
export function drawSpectrogram(spectrogram: Spectrogram): Uint8Array {
  const canvas = new Canvas(LEGEND.left + 124, PLOT_BOTTOM + 48, BACKGROUND);
  const loudest = decibels(spectrogram.peaks.at(0)?.power ?? 0);
  const topDb = Math.max(10 * Math.ceil(loudest / 10), QUIETEST_TOP_DB);

  for (let x = 0; x < PLOT.width; x++) {
    columnLevels(spectrogram, x).forEach((level, bin) => {
      canvas.pixel(PLOT.left + x, PLOT_BOTTOM - bin, heat(1 + (level - topDb) / DYNAMIC_RANGE_DB));
    });
  }
  drawAxes(canvas, spectrogram);
  drawLegend(canvas, topDb);
  for (const { frame, bin } of spectrogram.peaks) {
    canvas.ring(xAt(frame / (spectrogram.frames - 1)), PLOT_BOTTOM - bin, 7, MARKER);
  }
  return canvas.toPng();
}

/** The maximum over the frames under a pixel column, so that clicks survive; between frames, a blend. */
function columnLevels({ power, frames }: Spectrogram, x: number): Float32Array {
  const framesPerPixel = (frames - 1) / (PLOT.width - 1);
  const centre = Math.min(x * framesPerPixel, frames - 1);
  const level = (frame: number, bin: number): number => decibels(power[frame * BINS + bin]);

  if (framesPerPixel < 1) {
    const weight = centre % 1;
    return new Float32Array(BINS).map(
      (_, bin) => (1 - weight) * level(Math.floor(centre), bin) + weight * level(Math.ceil(centre), bin),
    );
  }
  const strongest = new Float32Array(BINS);
  const last = Math.min(centre + framesPerPixel / 2, frames - 1);
  for (let frame = Math.max(Math.ceil(centre - framesPerPixel / 2), 0); frame <= last; frame++) {
    for (let bin = 0; bin < BINS; bin++) strongest[bin] = Math.max(strongest[bin], power[frame * BINS + bin]);
  }
  return strongest.map(decibels);
}

function drawAxes(canvas: Canvas, { frames, sampleRate }: Spectrogram): void {
  const duration = ((frames - 1) * HOP) / sampleRate;
  for (const seconds of roundTicks(duration)) {
    const x = xAt(seconds / duration);
    canvas.rectangle(x, PLOT_BOTTOM + 1, 1, TICK, INK);
    canvas.text(`${seconds} s`, x, PLOT_BOTTOM + TICK + 3 * GAP, 'centre', INK);
  }
  const nyquistKilohertz = sampleRate / 2000;
  for (const kilohertz of roundTicks(nyquistKilohertz)) {
    const y = yAt(kilohertz / nyquistKilohertz);
    canvas.rectangle(PLOT.left - TICK, y, TICK, 1, INK);
    canvas.text(`${kilohertz} kHz`, PLOT.left - TICK - GAP, y, 'right', INK);
  }
}

function drawLegend(canvas: Canvas, topDb: number): void {
  for (let row = 0; row < PLOT.height; row++) {
    canvas.rectangle(LEGEND.left, PLOT_BOTTOM - row, LEGEND.width, 1, heat(row / (PLOT.height - 1)));
  }
  const right = LEGEND.left + LEGEND.width;
  for (const below of roundTicks(DYNAMIC_RANGE_DB)) {
    const y = yAt(1 - below / DYNAMIC_RANGE_DB);
    canvas.rectangle(right, y, TICK, 1, INK);
    canvas.text(`${topDb - below} dB`, right + TICK + GAP, y, 'left', INK);
  }
}

/** At most eleven multiples of 1, 2 or 5 times a power of ten, from zero to `end`. */
function roundTicks(end: number): number[] {
  const decade = 10 ** Math.floor(Math.log10(end / 10));
  const step = decade * ([1, 2, 5].find((factor) => end / (factor * decade) <= 10) ?? 10);
  return Array.from({ length: Math.floor(end / step) + 1 }, (_, i) => Number((i * step).toPrecision(6)));
}

function xAt(fraction: number): number {
  return PLOT.left + Math.round(fraction * (PLOT.width - 1));
}

function yAt(fraction: number): number {
  return PLOT_BOTTOM - Math.round(fraction * (PLOT.height - 1));
}

/** Inferno, which is perceptually uniform. Fractions outside [0, 1] take the nearer end's colour. */
function heat(fraction: number): Colour {
  return parseInt(interpolateInferno(fraction).slice(1), 16);
}
