import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Environment } from '../../scripts/drivers/probe.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const TIMEOUT_MS = 480_000;

/** A command's standard output. Throws, with all it printed, unless it ends by itself and succeeds. */
export function run(command: string, args: string[], cwd: string, environment: Environment = {}): string {
  const { status, signal, error, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env: { ...process.env, ...environment },
    encoding: 'utf8',
    timeout: TIMEOUT_MS,
  });
  if (status !== 0) {
    throw new Error(
      `${command} ${args.join(' ')}: ${error?.message ?? signal ?? status}\n${stdout}${stderr}`,
    );
  }
  return stdout;
}
