import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createHash } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';
import { parseTar } from 'nanotar';

const MODULES = fileURLToPath(new URL('../../node_modules', import.meta.url));
const ARCHIVE = join(MODULES, '@sparticuz/chromium/bin/swiftshader.tar.br');
const MANIFEST = 'vk_swiftshader_icd.json';

/** Leaves out the archive's EGL and GLES libraries, which would shadow the system's. */
const VULKAN_FILES = [MANIFEST, 'libvk_swiftshader.so', 'libvulkan.so.1'];

/**
 * The path of SwiftShader's ICD manifest, unpacked on first use, with a Vulkan loader beside it.
 * Undefined where the packaged binaries cannot run.
 */
export function swiftShaderManifest(): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64' || !existsSync(ARCHIVE)) return undefined;
  const archive = readFileSync(ARCHIVE);
  const version = createHash('sha256').update(archive).digest('hex').slice(0, 12);
  const folder = join(MODULES, '.cache', `swiftshader-${version}`);
  if (!existsSync(folder)) unpackAtomically(archive, folder);
  return join(folder, MANIFEST);
}

function unpackAtomically(archive: Uint8Array, folder: string): void {
  mkdirSync(dirname(folder), { recursive: true });
  const staging = mkdtempSync(`${folder}-`);
  try {
    for (const { name, data } of parseTar(new Uint8Array(brotliDecompressSync(archive)))) {
      const file = basename(name);
      if (data && VULKAN_FILES.includes(file)) writeFileSync(join(staging, file), data);
    }
    renameSync(staging, folder);
  } catch (error) {
    // Another process may have won the race to rename.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
