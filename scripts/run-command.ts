import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { constants } from 'node:os';

/** Runs a command on this process's terminal and returns its exit status, as a shell would report it. */
export function runCommand(command: string, args: readonly string[], options: SpawnSyncOptions = {}): number {
  // On Windows, npm and the commands it installs are batch files, which only a shell can start.
  const shell = process.platform === 'win32';
  const words = shell ? args.map((arg) => `"${arg}"`) : args;
  const { status, signal, error } = spawnSync(command, words, { stdio: 'inherit', shell, ...options });
  if (error) throw new Error(`Cannot run ${command}: ${error.message}`);
  if (signal) {
    console.error(`${command} was ended by ${signal}`);
    return 128 + constants.signals[signal];
  }
  return status ?? 1;
}
