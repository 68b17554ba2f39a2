import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { createServer, type ViteDevServer } from 'vite';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import wavefile from 'wavefile';
import type { Report } from '../../demo/benchmark/worker.js';
import { launchChromium, WEBGPU_FLAGS } from './browser.js';
import { ROOT } from './run.js';

const MARKUP = '<b id=bold>loud';

let server: ViteDevServer;
let browser: Browser;
let page: Page;
let complaints: string[] = [];

beforeAll(async () => {
  const options = {
    root: join(ROOT, 'demo'),
    logLevel: 'warn',
    server: { host: '127.0.0.1', port: 0 },
  } as const;
  server = await (await createServer(options)).listen();
  browser = await launchChromium([...WEBGPU_FLAGS, '--use-fake-device-for-media-stream']);
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
});

afterEach(() => {
  expect(complaints.splice(0)).toEqual([]);
});

async function open(permissions: string[], prelude = ''): Promise<void> {
  await page?.close();
  // Reduced motion starts the particles paused, which leaves a software adapter time for the rest.
  page = await browser.newPage({
    viewport: { width: 1280, height: 1500 },
    reducedMotion: 'reduce',
    permissions,
  });
  page.setDefaultTimeout(120_000);
  page.on('pageerror', ({ message }) => complaints.push(message));
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && complaints.push(message.text()),
  );
  await page.addInitScript(prelude);
  await page.goto(server.resolvedUrls!.local[0]);
}

const text = (selector: string) => expect.poll(() => page.textContent(selector));

/** The colour at a point of what an element shows, as fractions of its width and height. */
async function picture(selector: string): Promise<(x: number, y: number) => number[]> {
  const { data, width, height } = PNG.sync.read(await page.locator(selector).screenshot());
  return (x, y) => {
    const at = 4 * (Math.floor(y * height) * width + Math.floor(x * width));
    return [...data.subarray(at, at + 3)];
  };
}

/** Where the spectrogram is brightest halfway through, as a fraction of the highest frequency. */
function loudestFrequency(): Promise<number> {
  return page.$eval('#spectrogram canvas', (canvas: HTMLCanvasElement) => {
    const { data } = canvas.getContext('2d')!.getImageData(canvas.width / 2, 0, 1, canvas.height);
    const rows = Array.from({ length: canvas.height }, (_, y) => data[4 * y] + 2 * data[4 * y + 1]);
    return 1 - rows.indexOf(Math.max(...rows)) / (canvas.height - 1);
  });
}

/** A 6 kHz tone in the right channel alone. */
function tone(length: number): Buffer {
  const wav = new wavefile.WaveFile();
  const right = Array.from({ length }, (_, i) => Math.round(20_000 * Math.sin((2 * Math.PI * i) / 8)));
  wav.fromScratch(2, 48_000, '16', [right.map(() => 0), right]);
  return Buffer.from(wav.toBuffer());
}

function choose(section: string, name: string, buffer: Buffer): Promise<void> {
  return page.setInputFiles(`#${section} input[type=file]`, { name, buffer, mimeType: '' });
}

async function drop(section: string, name: string, buffer: Buffer): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], fileName));
      return transfer;
    },
    [name, [...buffer]] as const,
  );
  await page.dispatchEvent(`#${section}`, 'drop', { dataTransfer });
}

function spectrogramTests(): void {
  test('draws a dropped file, and shows its name as text', async () => {
    await text('#spectrogram .status').toContain('A made-up signal');
    await drop('spectrogram', `${MARKUP}.wav`, tone(4800));
    await text('#spectrogram .status').toContain(`${MARKUP}.wav`);
    expect(await loudestFrequency()).toBeCloseTo(6000 / 22_050, 2);
    expect(await page.locator('#bold').count()).toBe(0);
  });

  test('shows a functor’s error under it as text, keeps the picture, and recovers', async () => {
    await page.fill('#store', `let a = 1.0;\nreturn oops; // ${MARKUP}`);
    await text('.store pre').toMatch(/line 2.*<b id=bold>/s);
    expect([await page.textContent('.load pre'), await page.locator('#bold').count()]).toEqual(['', 0]);
    expect(await loudestFrequency()).toBeCloseTo(6000 / 22_050, 2);
    await page.fill('#store', 'f32(i % 513u == 384u)');
    await expect.poll(loudestFrequency).toBe(0.75);
    expect(await page.textContent('.store pre')).toBe('');
    complaints = complaints.filter((complaint) => !complaint.includes('oops'));
  });
}

async function runBenchmark(): Promise<Report> {
  await page.click('[name=run]');
  await expect.poll(() => page.isEnabled('[name=run]')).toBe(true);
  expect(await page.textContent('#benchmark .error')).toBe('');
  const report = JSON.parse(await page.inputValue('#benchmark textarea')) as Report;
  expect(report.figures.filter(({ milliseconds }) => milliseconds > 0)).toHaveLength(5);
  expect(await page.locator('#benchmark tbody tr').count()).toBe(5);
  return report;
}

describe('the demo, with WebGPU', () => {
  beforeAll(() => open(['microphone', 'clipboard-read', 'clipboard-write']));

  spectrogramTests();

  test.each([
    ['spectrogram', 'notes.wav', 'Not sound.'],
    ['spectrogram', 'empty.mp3', ''],
    ['filter', 'notes.png', 'Not a picture.'],
  ])('the %s refuses %s by name', async (section, name, content) => {
    await text(`#${section} .status`).not.toContain('Compiling');
    await choose(section, name, Buffer.from(content));
    await text(`#${section} .error`).toContain(`${name} is not`);
  });

  test('draws a file of a few samples', async () => {
    await choose('spectrogram', 'click.wav', tone(3));
    await text('#spectrogram .status').toContain('click.wav');
    expect(await page.textContent('#spectrogram .error')).toBe('');
  });

  test('listens to the microphone until it is told to stop', async () => {
    await page.click('[name=microphone]');
    await text('#spectrogram .status').toContain('The microphone');
    await page.click('[name=sample]');
    await text('#spectrogram .status').toContain('A made-up signal');
    expect(await page.getAttribute('[name=microphone]', 'aria-pressed')).toBe('false');
  });

  test('filters each channel of an image by frequency', async () => {
    const wave = (cycles: number, at: number): number => 128 + 100 * Math.cos(2 * Math.PI * cycles * at);
    const image = new PNG({ width: 512, height: 512 });
    for (let i = 0; i < 512 * 512; i++) {
      const [x, y] = [(i % 512) / 512, Math.floor(i / 512) / 512];
      image.data.set([wave(2, x), wave(32, x), wave(3, y), 255], 4 * i);
    }
    await choose('filter', 'waves.png', PNG.sync.write(image));
    await page.fill('[name=low]', '0');
    await page.fill('[name=high]', '0.4');
    await text('#filter .status').toMatch(/waves.png · 1 to 8 cycles/);
    const colourAt = await picture('#filter .result canvas');
    for (const [x, y] of [
      [0.25, 0.5],
      [0.5, 0.67],
      [0.75, 0.33],
    ]) {
      const errors = colourAt(x, y).map((level, k) => Math.abs(level - [wave(2, x), 128, wave(3, y)][k]));
      expect(Math.max(...errors)).toBeLessThan(5);
    }
  });

  test('draws the particles, and sorts them in each frame', async () => {
    await text('#particles .status').toContain('back to front · paused');
    const colourAt = await picture('#particles canvas');
    const lit = Array.from({ length: 100 }, (_, k) => Math.max(...colourAt(k / 100, 0.5))).filter(
      (level) => level > 50,
    );
    expect(lit.length).toBeGreaterThan(10);
    await page.click('[name=sort]');
    await text('#particles .status').toContain('out of order');
    await page.click('[name=sort]');
    await page.click('[name=pause]');
    await text('#particles .status').toMatch(/back to front · \d+ frames a second/);
    await page.click('[name=pause]');
  });

  test('profiles a step of the particles, and offers its trace', async () => {
    await text('#particles .status').toContain('particles');
    await page.click('[name=profile]');
    await text('#particles .profile pre').toMatch(/^sortByKey +1 +\d+\.\d+.*Timed with/ms);
    const trace = await page.$eval('#particles .profile a', async ({ href }: HTMLAnchorElement) =>
      (await fetch(href)).text(),
    );
    expect(JSON.parse(trace).traceEvents).toContainEqual(expect.objectContaining({ name: 'sortByKey' }));
  });

  test('benchmarks in a worker, and copies the figures', async () => {
    const report = await runBenchmark();
    expect(report).toMatchObject({ backend: 'webgpu', adapter: { software: true } });
    await page.click('[name=copy]');
    await text('#benchmark .status').toBe('Copied.');
    expect(JSON.parse(await page.evaluate(() => navigator.clipboard.readText()))).toEqual(report);
  });
});

describe('the demo, without WebGPU', () => {
  beforeAll(async () => {
    // With no flags, a worker finds no adapter. The page does not even find the API.
    await browser.close();
    browser = await launchChromium(['--disable-gpu']);
    await open([], 'delete Navigator.prototype.gpu');
  });

  test('says so', async () => {
    await text('#adapter').toContain('run on the CPU');
    for (const section of ['filter', 'particles']) await text(`#${section} .status`).toMatch(/needs? WebGPU/);
  });

  spectrogramTests();

  test('says why the microphone is silent', async () => {
    await page.click('[name=microphone]');
    await text('#spectrogram .error').toContain('The microphone could not be opened');
  });

  test('benchmarks the host', async () => {
    expect((await runBenchmark()).backend).toBe('host');
    complaints = complaints.filter((complaint) => !complaint.includes('No available adapters'));
  });
});
