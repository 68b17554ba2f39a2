import { existsSync } from 'node:fs';
import { machine } from 'node:os';
import { join } from 'node:path';

const MANIFEST_FOLDERS = ['/etc/vulkan/icd.d', '/usr/local/share/vulkan/icd.d', '/usr/share/vulkan/icd.d'];

/** The path of the ICD manifest of the system's lavapipe, if one is installed. */
export function lavapipeManifest(): string | undefined {
  const names = ['lvp_icd.json', `lvp_icd.${machine()}.json`];
  return MANIFEST_FOLDERS.flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);
}
