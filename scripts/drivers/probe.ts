import { spawnSync } from 'node:child_process';

/** Environment variables to add to a process before it starts. */
export type Environment = Record<string, string>;

export type AdapterKind = 'hardware' | 'software' | 'none';

const PROBE_TIMEOUT_MS = 60_000;

const PROBE = `
  import { create } from 'webgpu';
  const dawn = create([]);
  const adapter = await dawn.requestAdapter({ powerPreference: 'high-performance' });
  if (adapter) console.log(adapter.info.isFallbackAdapter ? 'software' : 'hardware');
`;

/**
 * The kind of adapter that Dawn offers under `environment`. Asked in a child process, because the library
 * path is fixed when a process starts and a broken driver may crash it.
 */
export function probeAdapter(environment: Environment): AdapterKind {
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '--eval', PROBE], {
    cwd: new URL('.', import.meta.url),
    env: { ...process.env, ...environment },
    encoding: 'utf8',
    timeout: PROBE_TIMEOUT_MS,
  });
  return (['hardware', 'software'] as const).find((kind) => stdout.includes(kind)) ?? 'none';
}
