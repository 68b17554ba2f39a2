import { type Context, fill, u8, type U8, u32, type U32 } from 'impulse-gpu';
import { type Case, checked, type Entry } from '../case.js';
import { equals } from '../checks.js';
import { alone } from '../ours.js';

const BYTES = 2 ** 24;

function filling(gpu: Context, type: U8 | U32, value: number): Entry {
  const contender = alone(gpu, type.name, (own) => {
    const x = own.vector(type, BYTES / type.bytes);
    return {
      run: () => fill(x, value),
      read: () => x.readBytes(),
      eraseOutput: () => x.as(u8).write(new Uint8Array(BYTES)),
    };
  });
  return checked(contender, equals(new Uint8Array(BYTES).fill(7)));
}

export const cases: Case[] = [
  {
    name: 'fill 16 MiB, u8 against u32',
    target: { slowdownAtMost: 1.3 },
    lineup: (gpu) => ({ subject: filling(gpu, u8, 7), rivals: [filling(gpu, u32, 0x07070707)] }),
  },
];
