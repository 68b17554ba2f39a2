import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build, type BuildOptions } from 'esbuild';
import { afterAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { requireDriver } from '../../scripts/drivers/choose.js';
import { launchChromium, WEBGPU_FLAGS } from './browser.js';
import { run } from './run.js';

const consumer = inject('consumer');
const application = join(consumer, 'out/spectrum.js');
const spectrum = [20, 0, -4, 4, -4, 0].map((part) => expect.closeTo(part, 5));

/** Leaves a classic script, main.js, in a new folder. */
async function withWebpack(entry: string): Promise<string> {
  const path = mkdtempSync(join(consumer, 'webpack-'));
  const compiler = webpack({
    mode: 'production',
    context: consumer,
    entry,
    output: { path },
    performance: false,
  });
  const stats = await promisify(compiler.run.bind(compiler))();
  expect(stats!.toString('errors-warnings')).toBe('webpack compiled successfully');
  return path;
}

async function withEsbuild(outfile: string, options: BuildOptions): Promise<void> {
  await build({
    entryPoints: [application],
    bundle: true,
    minify: true,
    logLevel: 'error',
    outfile,
    ...options,
  });
}

describe('a production bundle, as a classic script on a page with no charset', async () => {
  const browser = await launchChromium(WEBGPU_FLAGS);
  afterAll(() => browser.close());

  async function expectSpectrum(folder: string): Promise<void> {
    const page = await browser.newPage();
    await page.route('**/*', (route) => {
      const { pathname } = new URL(route.request().url());
      return pathname.endsWith('.js')
        ? route.fulfill({ contentType: 'text/javascript', body: readFileSync(join(folder, pathname)) })
        : route.fulfill({
            contentType: 'text/html',
            body: '<!doctype html><script src="/main.js"></script>',
          });
    });
    await page.goto('http://localhost/');
    expect(await page.evaluate('document.characterSet')).not.toBe('UTF-8');
    for (const [backend, adapter] of Object.entries({ webgpu: /swiftshader/i, host: /host/ })) {
      const outcome = await page.evaluate(`doubledSpectrum('${backend}')`);
      expect(outcome).toEqual({ adapter: expect.stringMatching(adapter), spectrum });
    }
  }

  test('runs an FFT, from webpack', async () => expectSpectrum(await withWebpack(application)));

  test('runs an FFT, from esbuild with its escapes turned into UTF-8', async () => {
    await withEsbuild(join(consumer, 'esbuild/main.js'), { charset: 'utf8' });
    await expectSpectrum(join(consumer, 'esbuild'));
  });
});

test('webpack leaves out what is not imported', async () => {
  const folder = await withWebpack(join(consumer, 'out/reduce-only.js'));
  const code = readFileSync(join(folder, 'main.js'), 'utf8');
  expect(code).toContain('@compute');
  expect(code.match(/"(rfft|sortByKey|bitXor|bf16|lessEqual|project1st)"|WebAssembly/g)).toBeNull();
});

test('the built code is ASCII', () => {
  const dist = join(consumer, 'node_modules/impulse-gpu/dist');
  const scripts = readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.js'),
  );
  expect(scripts).toContain('index.js');
  expect(scripts.filter((name) => readFileSync(join(dist, name)).some((byte) => byte > 127))).toEqual([]);
});

describe.each([
  ['esm', 'main.mjs'],
  ['cjs', 'main.cjs'],
] as const)('an esbuild bundle for Node, as %s', (format, name) => {
  const driver = requireDriver('swiftshader');

  async function outcomeIn(folder: string, external: string[]): Promise<unknown> {
    await withEsbuild(join(folder, name), { platform: 'node', format, external });
    return JSON.parse(run(process.execPath, [name], folder, driver));
  }

  /** A folder with no packages above it. */
  function elsewhere(): string {
    const folder = mkdtempSync(join(tmpdir(), 'impulse-deployed-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    return folder;
  }

  /** A folder with the webgpu package, less its binaries. */
  function withoutBinaries(): string {
    const folder = elsewhere();
    const filter = (path: string): boolean => !/\.(node|dll)$/.test(path);
    cpSync(join(consumer, 'node_modules/webgpu'), join(folder, 'node_modules/webgpu'), {
      recursive: true,
      filter,
    });
    return folder;
  }

  const refusal = {
    code: 'unsupported',
    message: expect.stringMatching(/failed to load \(.+--external:webgpu/),
  };

  test('runs on Dawn with webgpu external', async () => {
    const adapter = expect.stringMatching(/swiftshader/i);
    expect(await outcomeIn(consumer, ['webgpu'])).toEqual({ adapter, spectrum });
  });

  test('names the cause if webgpu was bundled', async () => {
    expect(await outcomeIn(consumer, [])).toEqual(refusal);
  });

  test.runIf(process.platform === 'linux')('names the cause if the binary is damaged', async () => {
    const folder = withoutBinaries();
    writeFileSync(join(folder, `node_modules/webgpu/dist/linux-${process.arch}/dawn.node`), 'damaged');
    expect(await outcomeIn(folder, ['webgpu'])).toEqual(refusal);
  });

  test.each([
    ['is not installed', elsewhere],
    ['has no binary for this platform', withoutBinaries],
  ])('runs on the host, and says why, if webgpu %s', async (reason, makeFolder) => {
    const adapter = expect.stringMatching(`^host CPU.*the webgpu package ${reason}`);
    expect(await outcomeIn(makeFolder(), ['webgpu'])).toEqual({ adapter, spectrum });
  });
});
