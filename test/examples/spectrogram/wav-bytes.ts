export interface WavLayout {
  bits?: number;
  float?: boolean;
  extensible?: boolean;
  sampleRate?: number;
  /** Overrides the format code that `float` implies. */
  format?: number;
}

const SUBFORMAT_GUID_TAIL = Buffer.from('00001000800000aa00389b71', 'hex');

/** A WAV file of the given channels, written without the library that the example reads with. */
export function wavBytes(channels: ArrayLike<number>[], layout: WavLayout = {}): Buffer {
  const { bits = 16, float = false, extensible = false, sampleRate = 8000, format = float ? 3 : 1 } = layout;
  const width = bits / 8;
  const block = width * channels.length;

  const data = Buffer.alloc(block * channels[0].length);
  for (let offset = 0; offset < data.length; offset += width) {
    const value = channels[(offset % block) / width][Math.floor(offset / block)];
    if (float && bits === 32) data.writeFloatLE(value, offset);
    else if (float) data.writeDoubleLE(value, offset);
    else if (bits === 8) data.writeUInt8(Math.round(value * 128) + 128, offset);
    else data.writeIntLE(Math.round(value * 2 ** (bits - 1)), offset, width);
  }

  const header = [
    u16(extensible ? 0xfffe : format),
    u16(channels.length),
    u32(sampleRate),
    u32(sampleRate * block),
    u16(block),
    u16(bits),
  ];
  const extension = extensible ? [u16(22), u16(bits), u32(0), u32(format), SUBFORMAT_GUID_TAIL] : [];
  return chunk('RIFF', Buffer.from('WAVE'), chunk('fmt ', ...header, ...extension), chunk('data', data));
}

export function chunk(id: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.from(id), u32(body.length), body, Buffer.alloc(body.length % 2)]);
}

export function u16(value: number): Buffer {
  return Buffer.of(value, value >> 8);
}

export function u32(value: number): Buffer {
  return Buffer.of(value, value >> 8, value >> 16, value >> 24);
}
