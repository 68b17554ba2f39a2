// The fmt chunk of a WAV file, and how it says that a sample is stored.
import { DAMAGED, type WavChunks } from './riff.js';

export interface Format {
  channels: number;
  sampleRate: number;
  /** The bytes from one instant to the next, and from one channel to the next. */
  blockBytes: number;
  slotBytes: number;
  /** The sample in the slot at this byte of the data, with full scale at ±1. */
  sampleAt: (at: number) => number;
}

/** The file may be sound, in an encoding that this reader lacks. */
export class UnsupportedFormat extends Error {
  constructor(what: string) {
    super(`${what} is not supported; convert the file to 16-bit or 24-bit PCM`);
  }
}

const [PCM, FLOAT, A_LAW, MU_LAW, EXTENSIBLE] = [1, 3, 6, 7, 0xfffe];

const NAMES: Partial<Record<number, string>> = {
  [PCM]: 'PCM',
  0x2: 'Microsoft ADPCM',
  [FLOAT]: 'floating point',
  [A_LAW]: 'A-law',
  [MU_LAW]: 'µ-law',
  0x10: 'OKI ADPCM',
  0x11: 'IMA ADPCM',
  0x14: 'G.723 ADPCM',
  0x20: 'Yamaha ADPCM',
  0x22: 'TrueSpeech',
  0x31: 'GSM 6.10',
  0x40: 'G.721 ADPCM',
  0x45: 'G.726 ADPCM',
  0x50: 'MPEG audio',
  0x55: 'MP3',
  0x64: 'G.726 ADPCM',
  0x65: 'G.722 ADPCM',
  0x92: 'AC-3',
  0xff: 'AAC',
  0x160: 'Windows Media Audio',
  0x161: 'Windows Media Audio',
  0x200: 'Creative ADPCM',
  0x28f: 'G.722 ADPCM',
  0x2000: 'AC-3',
  0x2001: 'DTS',
  0xf1ac: 'FLAC',
};

export function readFormat(chunks: WavChunks): Format {
  const { format, data, littleEndian } = chunks;
  if (format.byteLength < 16) throw new Error(DAMAGED);
  const [channels, declaredBlock, bits] = [2, 12, 14].map((at) => format.getUint16(at, littleEndian));
  const [sampleRate, byteRate] = [4, 8].map((at) => format.getUint32(at, littleEndian));
  if (!channels || !sampleRate) throw new Error('the header gives no channel count or no sample rate');

  // A block may have room to spare. Its size is a mistake if it is too small, or if the byte rate shows no such room.
  const width = Math.ceil(bits / 8);
  const packed = channels * width;
  const blockBytes = declaredBlock < packed || byteRate === sampleRate * packed ? packed : declaredBlock;
  const slotBytes = blockBytes % channels === 0 ? blockBytes / channels : width;
  const layout = { channels, sampleRate, blockBytes, slotBytes };

  const code = codeOf(chunks);
  if (code === PCM && width >= 1 && width <= 8)
    return { ...layout, sampleAt: integerReader(chunks, layout, width) };
  if (code === FLOAT && bits === 32)
    return { ...layout, sampleAt: (at) => data.getFloat32(at, littleEndian) };
  if (code === FLOAT && bits === 64)
    return { ...layout, sampleAt: (at) => data.getFloat64(at, littleEndian) };
  if (code === A_LAW && bits === 8) return { ...layout, sampleAt: (at) => expandALaw(data.getUint8(at)) };
  if (code === MU_LAW && bits === 8) return { ...layout, sampleAt: (at) => expandMuLaw(data.getUint8(at)) };
  const name = NAMES[code] ?? 'an unknown encoding';
  throw new UnsupportedFormat(
    `the file holds ${name}, and WAV format ${code}${bits > 0 ? ` at ${bits} bits` : ''}`,
  );
}

function codeOf({ format, littleEndian }: WavChunks): number {
  const code = format.getUint16(0, littleEndian);
  if (code !== EXTENSIBLE) return code;
  if (format.byteLength < 28) throw new Error(DAMAGED);
  // The subformat's GUID starts with the code. Big-endian files put it in either half of that word.
  const word = format.getUint32(24, littleEndian);
  return word % 2 ** 16 === 0 ? word / 2 ** 16 : word;
}

/** Integers of `width` bytes, which are unsigned only when that is one. */
function integerReader(
  { data, littleEndian }: WavChunks,
  { channels, blockBytes, slotBytes }: Omit<Format, 'sampleAt'>,
  width: number,
): Format['sampleAt'] {
  const byteAt = (slot: number, significance: number): number =>
    data.getUint8(slot + (littleEndian ? significance : slotBytes - 1 - significance));

  // The header does not say which end of a wider slot is padding. The high end is, unless only the low end looks it.
  const spare = slotBytes - width;
  let [lowIsZero, highIsPadding] = [spare > 0, true];
  for (let block = 0; lowIsZero && block + blockBytes <= data.byteLength; block += blockBytes) {
    for (let slot = block; slot < block + channels * slotBytes; slot += slotBytes) {
      const signExtension = byteAt(slot, width - 1) >= 0x80 ? 0xff : 0;
      for (let k = 0; k < spare; k++) {
        lowIsZero &&= byteAt(slot, k) === 0;
        highIsPadding &&= [0, signExtension].includes(byteAt(slot, width + k));
      }
    }
  }
  const lowest = lowIsZero && !highIsPadding ? spare : 0;

  return (slot) => {
    let fraction = 0;
    for (let k = 0; k < width - 1; k++) fraction = (fraction + byteAt(slot, lowest + k)) / 256;
    const top = byteAt(slot, lowest + width - 1);
    return ((width === 1 ? top : top ^ 0x80) - 128 + fraction) / 128;
  };
}

// G.711 stores a sign, a 3-bit segment and a 4-bit step, with some or all of the bits inverted.

function expandALaw(byte: number): number {
  const [segment, step] = [((byte ^ 0x55) >> 4) & 7, (byte ^ 0x55) & 15];
  const magnitude = segment === 0 ? 16 * step + 8 : (16 * step + 264) << (segment - 1);
  return (byte >= 0x80 ? magnitude : -magnitude) / 2 ** 15;
}

function expandMuLaw(byte: number): number {
  const magnitude = ((8 * (~byte & 15) + 132) << ((~byte >> 4) & 7)) - 132;
  return (byte >= 0x80 ? magnitude : -magnitude) / 2 ** 15;
}
