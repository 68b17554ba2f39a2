import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { build, preview, type PreviewServer, type Rollup } from 'vite';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import type { Report } from './consumer/smoke.js';
import { launchChromium, WEBGPU_FLAGS } from './browser.js';
import { expectPassed } from './expect-passed.js';

const consumer = inject('consumer');
const viteOptions = { root: consumer, configFile: false, logLevel: 'warn' } as const;

beforeAll(async () => {
  await build({ ...viteOptions, worker: { format: 'es' } });
});

describe('a Vite bundle', () => {
  test('holds no trace of Dawn or of Node modules', () => {
    const assets = join(consumer, 'dist/assets');
    const code = readdirSync(assets)
      .map((name) => name + readFileSync(join(assets, name), 'utf8'))
      .join('\n');
    expect(code).toContain('@compute');
    expect(code.match(/dawn\.node|#dawn|createRequire|["'`]node:\w+|browser-external/g)).toBeNull();
  });

  test('leaves out what is not imported', async () => {
    const input = join(consumer, 'out/reduce-only.js');
    const { output } = (await build({
      ...viteOptions,
      build: { write: false, rollupOptions: { input } },
    })) as Rollup.RollupOutput;
    const modules = output
      .flatMap((file) => (file.type === 'chunk' ? Object.entries(file.modules) : []))
      .flatMap(([path, { renderedLength }]) =>
        renderedLength > 0 ? path.split('impulse-gpu/dist/').slice(1) : [],
      );
    expect(modules).toContainEqual(expect.stringMatching(/^primitives\/.*reduce/));
    expect(modules.filter((path) => /^fft\/|^primitives\/.*sort/.test(path))).toEqual([]);

    const chunks = output.filter((file) => file.type === 'chunk');
    const loaded = new Set(chunks.filter(({ isEntry }) => isEntry));
    for (const { imports } of loaded)
      for (const chunk of chunks) if (imports.includes(chunk.fileName)) loaded.add(chunk);
    const hasCompiler = ({ moduleIds }: Rollup.OutputChunk): boolean =>
      moduleIds.some((id) => /backend\/host\/|\/wesl\//.test(id));
    expect([...loaded].some(hasCompiler), 'the host’s compiler is loaded up front').toBe(false);
    expect(chunks.some(hasCompiler)).toBe(true);
  });
});

describe('Chromium', () => {
  let server: PreviewServer | undefined;
  let browser: Browser | undefined;

  beforeAll(async () => {
    server = await preview({ ...viteOptions, preview: { host: '127.0.0.1', port: 0 } });
    browser = await launchChromium(WEBGPU_FLAGS);
  });

  afterAll(async () => {
    await browser?.close();
    await server?.close();
  });

  test.each(['page', 'worker'])('passes the smoke suite in a %s', async (place) => {
    const page = await browser!.newPage();
    const uncaught: Error[] = [];
    page.on('pageerror', (error) => uncaught.push(error));
    await page.goto(server!.resolvedUrls!.local[0]);
    expect(uncaught).toEqual([]);
    expectPassed(await page.evaluate<Report>(`smoke.${place}()`), /swiftshader/i, 'dawn');
    expect(uncaught).toEqual([]);
  });
});
