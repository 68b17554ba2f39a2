// Runs a command on the machine's GPU, or else on SwiftShader. IMPULSE_DRIVER forces a driver.
// --fastest tries lavapipe before SwiftShader: its kernels compile more slowly but run faster.

import { chooseDriver } from './drivers/choose.js';
import { runCommand } from './run-command.js';

function main(words: readonly string[]): number {
  const fastest = words[0] === '--fastest';
  const [command, ...args] = words.slice(fastest ? 1 : 0);
  if (!command) throw new Error('Usage: tsx scripts/with-driver.ts [--fastest] command [argument...]');
  const driver = fastest ? chooseDriver(['lavapipe', 'swiftshader']) : chooseDriver();
  return runCommand(command, args, { env: { ...process.env, ...driver } });
}

try {
  process.exitCode = main(process.argv.slice(2));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
