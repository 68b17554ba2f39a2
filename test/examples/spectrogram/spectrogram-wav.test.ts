/** The forms in which recorders and converters really write WAV files. */
import { describe, expect, test } from 'vitest';
import wavefile from 'wavefile';
import { warningsAbout } from '../../../examples/spectrogram/recording.js';
import { decodeWav } from '../../../examples/spectrogram/wav.js';
import { chunk, u16, u32, wavBytes } from './wav-bytes.js';

const tone = Array.from({ length: 64 }, (_, i) => Math.round(20_000 * Math.sin(i)) / 2 ** 15 + 0);
const whole = { samples: Float32Array.from(tone), sampleRate: 8000, truncated: false };

const format = (channels: number, block: number, bits: number, byteRate = 8000 * block) =>
  chunk('fmt ', u16(1), u16(channels), u32(8000), u32(byteRate), u16(block), u16(bits));
const file = (id: string, ...chunks: Buffer[]) => chunk(id, Buffer.from('WAVE'), ...chunks);
const u64 = (value: number | bigint) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer);
const dataOfSize = (size: number) => Buffer.concat([Buffer.from('data'), u32(size), pcm16]);
const pcm16 = Buffer.from(Int16Array.from(tone, (value) => value * 2 ** 15).buffer);
const mono16 = format(1, 2, 16);
const notes = chunk('LIST', Buffer.alloc(900, 'loud'));

describe('sizes', () => {
  test.each(['RF64', 'BW64'])('%s has its size in ds64', (id) => {
    const sizes = (dataSize: number) => chunk('ds64', u64(0), u64(dataSize), u64(64), u32(0));
    expect(decodeWav(file(id, sizes(128), mono16, dataOfSize(-1), notes))).toEqual(whole);
    expect(decodeWav(file(id, sizes(2 ** 33), mono16, dataOfSize(-1)))).toEqual({
      ...whole,
      truncated: true,
    });
    for (const unknown of [0, -1])
      expect(decodeWav(file(id, sizes(unknown), mono16, dataOfSize(-1)))).toEqual(whole);
  });

  test.each([0, 0x7fff_f000, 0x7fff_ffff, 2 ** 31, 2 ** 32 - 1])(
    'a streamed size of %i means the rest',
    (size) => {
      expect(decodeWav(file('RIFF', mono16, dataOfSize(size)))).toEqual(whole);
    },
  );

  test('a chunk after empty data is not sound', () => {
    expect(() => decodeWav(file('RIFF', mono16, chunk('data'), notes))).toThrow('no samples');
  });

  test('chunks may come in any order, and an odd one with or without its padding', () => {
    const [odd, data] = [chunk('note', Buffer.from('abc')), chunk('data', pcm16)];
    for (const first of [odd, odd.subarray(0, -1)])
      expect(decodeWav(file('RIFF', first, data, notes, mono16))).toEqual(whole);
  });

  test('a file that is cut anywhere gives its start or a message', () => {
    const bytes = wavBytes([tone], { extensible: true });
    for (let length = 0; length < 70; length++)
      expect(() => decodeWav(bytes.subarray(0, length))).toThrow(/not a WAV|cut short|no samples/);
    expect(decodeWav(bytes.subarray(0, 73))).toEqual({
      ...whole,
      samples: whole.samples.slice(0, 2),
      truncated: true,
    });
  });
});

describe('samples', () => {
  const words = (encode: (value: number) => number) =>
    chunk('data', Buffer.from(Int32Array.from(tone, encode).buffer));

  test.each<[string, (value: number) => number]>([
    ['low bytes, sign-extended', (value) => value * 2 ** 23],
    ['low bytes', (value) => (value * 2 ** 23) & 0xff_ffff],
    ['high bytes', (value) => value * 2 ** 31],
  ])('may be 24 bits in a word’s %s', (_, encode) => {
    expect(decodeWav(file('RIFF', format(1, 4, 24), words(encode)))).toEqual(whole);
  });

  test('may be in blocks that end with padding', () => {
    const blocks = tone.flatMap((value) => [u16(value * 2 ** 15), u16(value * 2 ** 15), Buffer.of(0)]);
    expect(decodeWav(file('RIFF', format(2, 5, 16), chunk('data', ...blocks)))).toEqual(whole);
  });

  test.each([0, 1, 16])('are packed if a block size of %i must be a mistake', (block) => {
    expect(decodeWav(file('RIFF', format(1, block, 16, 16_000), chunk('data', pcm16)))).toEqual(whole);
  });

  test('may have 64 bits', () => {
    const data = chunk('data', ...tone.map((value) => u64(value * 2 ** 63)));
    expect(decodeWav(file('RIFF', format(1, 8, 64), data))).toEqual(whole);
  });

  test.each([
    ['16', 2 ** 15],
    ['24', 2 ** 23],
    ['32f', 1],
    ['64', 1],
  ])('may be big-endian, as %s', (depth, scale) => {
    const wav = new wavefile.WaveFile();
    wav.fromScratch(
      1,
      8000,
      depth,
      tone.map((value) => value * scale),
      { container: 'RIFX' },
    );
    expect(decodeWav(wav.toBuffer())).toEqual(whole);
  });

  test.each([
    [6, 'fromALaw'],
    [7, 'fromMuLaw'],
  ] as const)('of format %i expand as another decoder has them', (code, expand) => {
    const bytes = wavBytes([Array.from({ length: 256 }, (_, k) => k / 128 - 1)], { bits: 8, format: code });
    const wav = new wavefile.WaveFile(bytes);
    wav[expand]();
    expect(Array.from(decodeWav(bytes).samples, (value) => value * 2 ** 15 + 0)).toEqual(
      Array.from(wav.getSamples(), (value) => value + 0),
    );
  });

  test.each([
    [{ format: 17 }, /IMA ADPCM/],
    [{ format: 2, extensible: true }, /Microsoft ADPCM/],
    [{ format: 85 }, /MP3/],
    [{ format: 3 }, /floating point.*16 bits/],
    [{ format: 0x1234 }, /unknown encoding/],
  ])('of %j are refused by name', (layout, message) => {
    expect(() => decodeWav(wavBytes([tone], layout))).toThrow(message);
  });
});

describe('channels', () => {
  const times = (gain: number, offset = 0) => tone.map((value) => gain * value + offset);

  test.each([
    ['opposite', [tone, times(-1)], 1],
    ['nearly opposite', [times(-0.9), tone], 2],
    ['three', [times(-0.5), times(-0.5), tone], 3],
  ])('that cancel, being %s, give way to the loudest', (_, channels, onlyChannel) => {
    const recording = decodeWav(wavBytes(channels));
    expect(recording).toEqual({ ...whole, onlyChannel });
    expect(warningsAbout(recording)).toEqual([expect.stringContaining(`channel ${onlyChannel}`)]);
  });

  test('cancel in spite of an offset that they share', () => {
    expect(decodeWav(wavBytes([times(0.25, 0.5), times(-0.25, 0.5)])).onlyChannel).toBeDefined();
  });

  test('are averaged if one is silent', () => {
    expect(decodeWav(wavBytes([tone, times(0)])).samples).toEqual(Float32Array.from(times(0.5)));
  });
});
