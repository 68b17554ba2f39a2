// Profiles a prototype, then the custom kernel that replaces it. Run it with `npm run example:custom-kernel`.
import { createContext } from 'impulse-gpu';
import { compareVersions } from './compare.js';

const gpu = await createContext();
for (const { name, report } of await compareVersions(gpu, 2 ** 20))
  console.log(`${name}\n${String(report)}\n`);
gpu.destroy();
