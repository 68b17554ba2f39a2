import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { requireDriver } from '../drivers/choose.js';
import type { Environment } from '../drivers/probe.js';

const OPEN_PAGE = fileURLToPath(new URL('open-page.ts', import.meta.url));

/** Runs the command that follows it in a network namespace that has only the loopback device. */
const ISOLATED = ['unshare', '--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];

/**
 * The JSON that a page of `folder` posts to /report, in Firefox on lavapipe. Firefox's settings keep it off the network,
 * and so does a namespace where the machine allows one.
 */
export function runInFirefox(folder: string, page: string, environment: Environment = {}): unknown {
  const canIsolate = spawnSync(ISOLATED[0], [...ISOLATED.slice(1), 'true']).status === 0;
  const opener = [process.execPath, '--import', 'tsx', OPEN_PAGE, folder, page];
  const [command, ...args] = canIsolate ? [...ISOLATED, ...opener] : opener;
  const { status, stdout, stderr } = spawnSync(command, args, {
    env: { ...process.env, ...requireDriver('lavapipe'), ...environment },
    encoding: 'utf8',
  });
  if (status !== 0)
    throw new Error(
      `Firefox gave no report. Install firefox-esr, or set FIREFOX to its executable.\n${stderr}`,
    );
  return JSON.parse(stdout);
}
