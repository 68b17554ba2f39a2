import { cpSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import typegpu from 'unplugin-typegpu/vite';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { launchChromium, WEBGPU_FLAGS } from './browser.js';
import { expectRunsOnHost } from './expect-passed.js';
import { ROOT, run } from './run.js';

const project = realpathSync(mkdtempSync(join(tmpdir(), 'impulse-git-consumer-')));
const address = { host: '127.0.0.1', port: 0 };
const viteOptions = () =>
  ({ root: project, configFile: false, logLevel: 'warn', plugins: [typegpu()] }) as const;

const SERVERS = {
  async 'its development server'() {
    return (await createServer({ ...viteOptions(), server: address })).listen();
  },
  async 'its bundle'() {
    await build(viteOptions());
    return preview({ ...viteOptions(), preview: address });
  },
};

describe('a fresh project, from a git URL, which holds what is committed', () => {
  beforeAll(() => {
    cpSync(join(inject('consumer'), 'out'), join(project, 'out'), { recursive: true });
    cpSync(join(ROOT, 'test/stacks/typegpu-page'), project, { recursive: true });
    writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
    const origin = join(project, 'origin');
    run('git', ['clone', '--quiet', ROOT, origin], project);
    const packages = [`git+${pathToFileURL(origin).href}`, `typegpu@${manifest.devDependencies.typegpu}`];
    run('npm', ['install', '--prefer-offline', ...packages], project);
    rmSync(origin, { recursive: true });
  }, 600_000);

  afterAll(() => rmSync(project, { recursive: true }));

  test.runIf(process.platform === 'linux')('runs in Node with no driver', () => expectRunsOnHost(project));

  test.each(Object.entries(SERVERS))('runs a TypeScript functor under Vite, from %s', async (_, serve) => {
    const server = await serve();
    onTestFinished(() => server.close());
    const browser = await launchChromium(WEBGPU_FLAGS);
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls!.local[0], { timeout: 0 });
    for (const backend of ['webgpu', 'host']) {
      const spectrum = await page.evaluate(`doubledSpectrum('${backend}')`);
      expect(spectrum).toEqual([20, 0, -4, 4, -4, 0].map((part) => expect.closeTo(part, 5)));
    }
  });
});
