import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, inject, test } from 'vitest';
import { launchChromium, WEBGPU_FLAGS } from './browser.js';
import type { Report } from './consumer/smoke.js';
import { expectPassed } from './expect-passed.js';

const consumer = inject('consumer');
const PREBUILT = '/node_modules/impulse-gpu/dist/browser';

const browser = await launchChromium(WEBGPU_FLAGS);
afterAll(() => browser.close());

/** The consumer's own scripts name the package, which a page with no import map cannot do. */
const withUrls = (script: string): string =>
  script
    .replaceAll("from 'impulse-gpu'", `from '${PREBUILT}/index.js'`)
    .replaceAll("from 'impulse-gpu/fft'", `from '${PREBUILT}/fft.js'`);

/** Opens `html` as a page in the consumer's folder, and lists the scripts that it fetches. */
async function open(html: string) {
  const page = await browser.newPage();
  const scripts: string[] = [];
  const uncaught: Error[] = [];
  page.on('pageerror', (error) => uncaught.push(error));
  await page.route('http://localhost/**', (route) => {
    const { pathname } = new URL(route.request().url());
    if (!pathname.endsWith('.js')) return route.fulfill({ contentType: 'text/html', body: html });
    scripts.push(pathname);
    const script = readFileSync(join(consumer, pathname), 'utf8');
    const body = pathname.startsWith(PREBUILT) ? script : withUrls(script);
    return route.fulfill({ contentType: 'text/javascript', body });
  });
  await page.goto('http://localhost/');
  return { page, scripts, uncaught };
}

test('the manual’s page with no bundler runs, and fetches three scripts', async () => {
  const manual = readFileSync(join(consumer, 'node_modules/impulse-gpu/docs/package.md'), 'utf8');
  const { page, scripts, uncaught } = await open(/```html\n([^]*?)```/.exec(manual)![1]);
  expect(uncaught).toEqual([]);
  const text = await page.getByText(';').textContent({ timeout: 120_000 });
  expect(text!.split(/[;,]/).map(Number)).toEqual([10, 10, 0, -2, 2, -2, 0].map((x) => expect.closeTo(x, 5)));
  expect(scripts).toHaveLength(3);
});

test('the prebuilt modules pass the smoke suite', async () => {
  const { page, uncaught } = await open('<!doctype html><script type="module" src="/out/page.js"></script>');
  expectPassed(await page.evaluate<Report>('smoke.page()'), /swiftshader/i, 'dawn');
  expect(uncaught).toEqual([]);
});
