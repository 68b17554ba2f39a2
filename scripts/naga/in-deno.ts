// Run by Deno: prints, as JSON, naga's complaint about each kernel of a folder that it rejects, by the file's name.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { complaintAbout, openDevice } from './compile.js';

/** Deno offers no subgroups. Stand-ins of the same types let naga check all the rest of such a kernel. */
const withoutSubgroups = (code: string): string =>
  code
    .replace('enable subgroups;', '')
    .replaceAll('subgroupElect()', 'true')
    .replace(/\bsubgroup(Exclusive|Inclusive)?(Add|Mul|Min|Max|And|Or|Xor)\(/g, '(');

const [folder] = process.argv.slice(2);
const device = await openDevice(navigator.gpu);
const complaints: Record<string, string | undefined> = {};
for (const name of readdirSync(folder)) {
  const { code } = JSON.parse(readFileSync(join(folder, name), 'utf8')) as { code: string };
  complaints[name] = await complaintAbout(
    device,
    code.includes('enable subgroups;') ? withoutSubgroups(code) : code,
  );
}
console.log(JSON.stringify(complaints));
