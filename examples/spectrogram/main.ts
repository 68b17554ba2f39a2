import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { getSystemErrorMap, parseArgs } from 'node:util';
import { createContext } from 'impulse-gpu';
import { analyse } from './analyse.js';
import { drawSpectrogram } from './picture.js';
import { type Recording, warningsAbout } from './recording.js';
import { peakTable } from './report.js';
import { synthesise } from './synthesise.js';
import { decodeWav } from './wav.js';

const USAGE = 'npm start -- [file.wav] [--out picture.png]';

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { out: { type: 'string', default: 'spectrogram.png' }, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) {
    console.log(`Usage: ${USAGE}`);
    return;
  }
  if (process.env.npm_config_out) throw new Error(`npm keeps options that come before "--"; use ${USAGE}`);
  if (positionals.length > 1) throw new Error(`expected at most one file; use ${USAGE}`);
  const input = positionals.length > 0 ? userPath(positionals[0]) : undefined;
  const output = userPath(values.out);
  if (output === input) throw new Error(`${output}: the picture would overwrite the recording`);

  const recording = input === undefined ? synthesise() : readRecording(input);
  const seconds = recording.samples.length / recording.sampleRate;
  console.log(
    `Input:   ${input ?? 'a synthesised signal'} (${seconds.toFixed(3)} s at ${recording.sampleRate} Hz)`,
  );

  const gpu = await createContext();
  try {
    console.log(`Adapter: ${gpu.adapter.description} (${gpu.kernels} kernels)`);
    const spectrogram = await analyse(gpu, recording);
    console.log(`\n${peakTable(spectrogram.peaks)}\n`);
    const picture = drawSpectrogram(spectrogram);
    namingFile(output, () => {
      writeFileSync(output, picture);
    });
    console.log(`Picture: ${output}`);
  } finally {
    gpu.destroy();
  }
}

/** npm runs scripts in the package's folder, and records the user's in INIT_CWD. */
function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

function readRecording(path: string): Recording {
  const recording = namingFile(path, () => decodeWav(readFileSync(path)));
  for (const warning of warningsAbout(recording)) console.warn(`warning: ${path}: ${warning}`);
  return recording;
}

function namingFile<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    const { errno = 0, message } = cause as NodeJS.ErrnoException;
    throw new Error(`${path}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`, { cause });
  }
}

// The picture is still written when a reader such as `head` closes the pipe.
process.stdout.on('error', () => undefined);

try {
  await main();
} catch (error) {
  console.error(`error: ${(error as Error).message}`);
  process.exitCode = 1;
}
