import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedFile } from '../cache.js';

const FOLDER = fileURLToPath(new URL('.', import.meta.url));
const VKFFT_HEADER = '/usr/include/vkFFT.h';

/** Each Debian package, with a file that shows it is installed. */
const PACKAGES = {
  'g++': '/usr/bin/g++',
  'pkg-config': '/usr/bin/pkg-config',
  'libvkfft-dev': VKFFT_HEADER,
  'glslang-dev': '/usr/include/glslang/Include/glslang_c_interface.h',
  'spirv-tools': '/usr/bin/spirv-opt',
  'libvulkan-dev': '/usr/include/vulkan/vulkan.h',
  'libfftw3-dev': '/usr/include/fftw3.h',
};

function run(command: string, args: string[]): string {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} failed to build the native harness:\n${stderr}`);
  return stdout;
}

/** VkFFT 1.2.26 lists glslang's limits by position, and later versions of glslang have nine more, for mesh shaders. */
function patchedHeader(header: string): string {
  if (header.includes('maxMeshViewCountEXT')) return header;
  return header.replaceAll('.maxMeshViewCountNV = */ 4,', '$& 256, 256, 128, 128, 128, 128, 128, 128, 4,');
}

function compile(sources: string[], header: string, program: string): void {
  console.error('  Compiling the harness for VkFFT and FFTW, which takes about a minute, once.');
  const includes = mkdtempSync(join(tmpdir(), 'impulse-gpu-'));
  try {
    writeFileSync(join(includes, 'vkFFT.h'), header);
    const libraries = run('pkg-config', ['--libs', 'vulkan', 'fftw3f', 'glslang', 'spirv', 'SPIRV-Tools']);
    const linking = ['-Wl,--start-group', ...libraries.trim().split(/\s+/), '-Wl,--end-group'];
    run('g++', ['-std=c++20', '-O1', '-isystem', includes, ...sources, '-o', program, ...linking]);
  } finally {
    rmSync(includes, { recursive: true });
  }
}

/** The path of the harness, which is compiled if it or VkFFT has changed. */
export function buildHarness(): string {
  const missing = Object.entries(PACKAGES).flatMap(([name, file]) => (existsSync(file) ? [] : [name]));
  if (missing.length > 0) {
    throw new Error(`the native peers need Debian's packages: apt-get install ${missing.join(' ')}`);
  }
  const files = readdirSync(FOLDER)
    .filter((name) => /\.(cpp|h)$/.test(name))
    .map((name) => join(FOLDER, name));
  const sources = files.filter((file) => file.endsWith('.cpp'));
  const header = patchedHeader(readFileSync(VKFFT_HEADER, 'utf8'));
  const inputs = [header, ...files.map((file) => readFileSync(file))];
  return cachedFile(inputs, (program) => compile(sources, header, program));
}
