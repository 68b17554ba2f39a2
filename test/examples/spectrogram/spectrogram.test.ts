import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Context, createContext, f32 } from 'impulse-gpu';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { analyse } from '../../../examples/spectrogram/analyse.js';
import { BINS, HOP } from '../../../examples/spectrogram/frames.js';
import { strongestPeaks } from '../../../examples/spectrogram/peaks.js';
import { drawSpectrogram, PLOT } from '../../../examples/spectrogram/picture.js';
import { synthesise } from '../../../examples/spectrogram/synthesise.js';
import { decodeWav } from '../../../examples/spectrogram/wav.js';
import { referencePeaks, referencePower } from './reference.js';
import { wavBytes } from './wav-bytes.js';

const sampleRate = 8000;

/** One second of a tone that swells to `amplitude` at 0.512 s, the centre of frame 16. */
const burst = (hertz: number, amplitude: number) =>
  Float32Array.from({ length: sampleRate }, (_, i) => {
    const time = i / sampleRate;
    return amplitude * Math.exp(-((time - 0.512) ** 2)) * Math.sin(2 * Math.PI * hertz * time);
  });

function relativeError(actual: Float32Array, expected: number[]) {
  expect(actual.length).toBe(expected.length);
  const sumOfSquares = (values: number[]) => values.reduce((sum, value) => sum + value * value, 0);
  return Math.sqrt(sumOfSquares(expected.map((value, i) => actual[i] - value)) / sumOfSquares(expected));
}

describe('decodeWav', () => {
  const values = [0, 0.5, -1, -0.25, 127 / 128];
  const encodings = [
    { bits: 8 },
    { bits: 16 },
    { bits: 24 },
    { bits: 32 },
    { bits: 32, float: true },
    { bits: 64, float: true },
  ];

  test.each([...encodings, ...encodings.map((encoding) => ({ ...encoding, extensible: true }))])(
    'reads %j',
    (layout) => {
      expect(decodeWav(wavBytes([values], { ...layout, sampleRate: 44_100 }))).toEqual({
        samples: Float32Array.from(values),
        sampleRate: 44_100,
        truncated: false,
      });
    },
  );

  test.each([
    { law: 'A', format: 6, codes: [0xaa, 0x2a], loudest: 32_256 },
    { law: 'mu', format: 7, codes: [0x80, 0x00], loudest: 32_124 },
  ])('expands $law-law', ({ format, codes, loudest }) => {
    const bytes = wavBytes([codes.map((code) => code / 128 - 1)], { bits: 8, format });
    expect(decodeWav(bytes).samples).toEqual(Float32Array.of(loudest / 2 ** 15, -loudest / 2 ** 15));
  });

  test.each([2, 6])('averages %i channels', (count) => {
    const channels = Array.from({ length: count }, (_, channel) => [channel / 8, -0.5]);
    expect(decodeWav(wavBytes(channels, { bits: 24 })).samples).toEqual(
      Float32Array.of((count - 1) / 16, -0.5),
    );
  });

  test('keeps the whole samples of a truncated file, and says so', () => {
    const { samples, truncated } = decodeWav(wavBytes([values, values], { bits: 24 }).subarray(0, -7));
    expect(samples).toEqual(Float32Array.from(values.slice(0, 3)));
    expect(truncated).toBe(true);
  });

  test.each([
    ['an empty file', Buffer.alloc(0), 'not a WAV file'],
    ['text', Buffer.from('time,level\n0,1\n'), 'not a WAV file'],
    ['half a header', wavBytes([values]).subarray(0, 30), 'header is damaged or cut short'],
    ['a header alone', wavBytes([[]]), 'no samples'],
    ['a sample rate of zero', wavBytes([values], { sampleRate: 0 }), 'no sample rate'],
    ['a compressed format', wavBytes([values], { format: 85 }), 'format 85 at 16 bits is not supported'],
    ['a NaN', wavBytes([[0, NaN]], { bits: 32, float: true }), 'sample 1 is NaN'],
    ['an infinity', wavBytes([[-Infinity]], { bits: 32, float: true }), 'sample 0 is -Infinity'],
  ])('refuses %s', (_, bytes, message) => {
    expect(() => decodeWav(bytes)).toThrow(message);
  });
});

describe.each(['serial', 'cooperative'] as const)('analyse, with %s kernels', (kernels) => {
  let gpu: Context;
  beforeAll(async () => {
    gpu = await createContext({ kernels });
  });
  afterAll(() => gpu.destroy());

  const music = synthesise().samples.slice(28_000, 44_001);

  test.each([
    ['one block', 4096],
    ['several blocks', 20],
  ])('gives the power and the peaks of the definition in %s [slow]', async (_, blockFrames) => {
    const { power, peaks } = await analyse(
      gpu,
      { samples: music, sampleRate },
      { blockFrames, peakCount: 40 },
    );
    const expected = referencePower(music);
    expect(relativeError(power, expected.flat())).toBeLessThan(1e-6);
    expect(peaks).toMatchObject(referencePeaks(expected).slice(0, 40));
  });

  test.each([1, HOP, HOP + 1])('analyses a recording of %i samples', async (length) => {
    const samples = music.slice(0, length);
    const { power } = await analyse(gpu, { samples, sampleRate });
    expect(relativeError(power, referencePower(samples).flat())).toBeLessThan(1e-6);
  });

  test('locates a tone between two bins', async () => {
    const { peaks } = await analyse(gpu, { samples: burst(1003, 0.5), sampleRate });
    expect(peaks[0].seconds).toBeCloseTo(0.512, 6);
    expect(Math.abs(peaks[0].hertz - 1003)).toBeLessThan(0.2);
  });

  test('finds no peaks in silence', async () => {
    const { power, peaks } = await analyse(gpu, { samples: new Float32Array(2000), sampleRate });
    expect(new Set(power)).toEqual(new Set([0]));
    expect(peaks).toEqual([]);
  });

  test('counts a plateau once, and does not take the ends of adjacent rows for neighbours', async () => {
    const grid = new Float32Array(3 * BINS).fill(1, 100, 103).fill(1, BINS + 100, BINS + 103);
    grid.set([2, 3], BINS - 1);
    expect(await strongestPeaks(gpu, gpu.vector(f32, grid), { from: 0, to: 3, floor: 0, limit: 10 })).toEqual(
      [
        { frame: 1, bin: 0, power: 3 },
        { frame: 0, bin: BINS - 1, power: 2 },
        { frame: 0, bin: 100, power: 1 },
      ],
    );
  });
});

test('analyses five minutes, which no single binding could hold [slow]', async () => {
  const gpu = await createContext({ backend: 'host', limits: { maxStorageBufferBindingSize: 2 ** 25 } });
  const samples = new Float32Array(300 * sampleRate * 2);
  const starts = [4096 - 16, 0, 18_000].map((frame) => frame * HOP);
  starts.forEach((start, i) => samples.set(burst(1000, 0.5 - 0.1 * i), start));

  const { peaks, power } = await analyse(gpu, { samples, sampleRate: 2 * sampleRate }, { peakCount: 3 });
  expect(power.byteLength).toBeGreaterThan(2 ** 25);
  expect(peaks).toMatchObject([4096, 16, 18_016].map((frame) => ({ frame, bin: 128 })));
  gpu.destroy();
});

describe('drawSpectrogram', () => {
  test.each([3, 5001])('draws the one loud cell of %i frames in its place', (frames) => {
    const power = new Float32Array(frames * BINS);
    const peak = { frame: (frames - 1) / 2, bin: 100, power: 1, seconds: 0, hertz: 0 };
    power[peak.frame * BINS + peak.bin] = 1;
    const { data, width } = PNG.sync.read(
      Buffer.from(drawSpectrogram({ frames, sampleRate, power, peaks: [peak] })),
    );

    const red = (x: number, bin: number) => data[4 * ((PLOT.top + BINS - 1 - bin) * width + PLOT.left + x)];
    expect(Math.max(red(PLOT.width / 2 - 1, 100), red(PLOT.width / 2, 100))).toBeGreaterThan(240);
    expect([red(PLOT.width / 2, 99), red(PLOT.width / 2, 101), red(10, 100)]).toEqual([0, 0, 0]);
  });
});

describe('npm start', () => {
  const root = fileURLToPath(new URL('../../..', import.meta.url));
  const folder = mkdtempSync(join(tmpdir(), 'impulse-spectrogram-'));
  writeFileSync(join(folder, 'notes.txt'), 'Not audio.');
  afterAll(() => rmSync(folder, { recursive: true }));

  function start(...args: string[]) {
    const options = { cwd: folder, encoding: 'utf8', timeout: 240_000 } as const;
    const { status, stdout, stderr } = spawnSync(
      'npm',
      ['start', '--silent', '--prefix', root, ...args],
      options,
    );
    // Dawn prints warnings of its own on some drivers.
    return {
      status,
      stdout,
      messages: stderr.split('\n').filter((line) => line && !line.startsWith('Warning:')),
    };
  }

  test('synthesises a signal when given no file [slow]', () => {
    const { status, stdout } = start();
    expect(status).toBe(0);
    expect(stdout).toMatch(/^Adapter: \S/m);
    expect(stdout).toMatch(/\(dBFS\)\n +0\.5\d\d +4(39|40)\.\d /);
    expect(PNG.sync.read(readFileSync(join(folder, 'spectrogram.png'))).height).toBeGreaterThan(BINS);
  });

  test("resolves paths in the user's folder, and warns of a truncated file [slow]", () => {
    const tone = burst(1000, 0.5);
    writeFileSync(join(folder, 'a tone.wav'), wavBytes([tone, tone], { bits: 24 }).subarray(0, -100));
    const { status, stdout, messages } = start('--', 'a tone.wav', '--out', 'a tone.png');
    expect(status).toBe(0);
    expect(stdout).toMatch(/\(dBFS\)\n +0\.512 +1000\.0 +-6\.0\n/);
    expect(messages).toEqual([expect.stringContaining('a tone.wav: shorter than its header says')]);
    expect(existsSync(join(folder, 'a tone.png'))).toBe(true);
  });

  test.each([
    [['missing.wav'], 'missing.wav: no such file or directory'],
    [['notes.txt'], 'notes.txt: not a WAV file'],
    [['a.wav', 'b.wav'], 'at most one file'],
    [['--', 'a.wav', '--out', 'a.wav'], 'would overwrite the recording'],
    [['--out=a.png'], 'npm keeps options that come before "--"'],
  ])('fails with one line for %j [slow]', (args, message) => {
    expect(start(...args)).toEqual({ status: 1, stdout: '', messages: [expect.stringContaining(message)] });
  });
});
