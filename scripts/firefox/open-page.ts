// Serves a folder, opens one of its pages in a headless Firefox, and prints what the page posts to /report.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

const TIMEOUT_MS = 420_000;

const [folder, page] = process.argv.slice(2);

const server = createServer((request, response) => {
  const { url = '' } = request;
  if (url === '/report') {
    void text(request).then((report) => server.emit('report', report));
    response.end();
  } else if (!url.startsWith('/') || url.includes('..')) {
    response.writeHead(403).end();
  } else {
    const headers = { 'content-type': url.endsWith('.js') ? 'text/javascript' : 'text/html' };
    readFile(join(folder, url)).then(
      (content) => response.writeHead(200, headers).end(content),
      () => response.writeHead(404).end(),
    );
  }
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const { port } = server.address() as AddressInfo;

const preferences = {
  'dom.webgpu.enabled': true,
  'gfx.webgpu.ignore-blocklist': true,
  // Whatever is meant for another host goes to this server as its proxy, which refuses it.
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': port,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': port,
  'network.proxy.allow_bypass': false,
  'network.proxy.failover_direct': false,
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
};
const profile = mkdtempSync(join(tmpdir(), 'impulse-firefox-'));
const lines = Object.entries(preferences).map(
  ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
);
writeFileSync(join(profile, 'user.js'), lines.join('\n'));

const firefox = spawn(
  process.env.FIREFOX ?? 'firefox-esr',
  ['--headless', '--no-remote', '--profile', profile, `http://127.0.0.1:${port}/${page}`],
  { stdio: ['ignore', 2, 2], env: { ...process.env, HOME: profile } },
);
const exited = once(firefox, 'exit');
try {
  const report: unknown[] = await Promise.race([
    once(server, 'report', { signal: AbortSignal.timeout(TIMEOUT_MS) }),
    exited.then(() => Promise.reject(new Error('Firefox ended before the page reported.'))),
  ]);
  console.log(report[0]);
} finally {
  firefox.kill();
  await exited.catch(() => undefined);
  server.close();
  server.closeAllConnections();
  rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
}
