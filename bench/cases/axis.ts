/** Work on the rows and columns of a matrix, against the same work on the whole vector. */
import { identity, reduceAxis, segmentedSort, sort, transform, transpose, u32 } from 'impulse-gpu';
import type { Case } from '../case.js';
import { inPlace, intoOutput, reducing } from '../entries.js';
import { randomWords } from '../random.js';

function columnSums(rows: number, columns: number): Case {
  return {
    name: `axis: column sums of ${rows} × ${columns} u32`,
    target: { slowdownAtMost: 1.5 },
    lineup(gpu) {
      const data = randomWords(rows * columns);
      const sums = new Uint32Array(columns);
      data.forEach((word, i) => (sums[i % columns] += word));
      const options = { shape: [rows, columns], axis: 0 };
      return {
        subject: intoOutput(gpu, 'reduceAxis', data, sums, () => (x, y) => reduceAxis(x, y, options)),
        rivals: [reducing(gpu, data)],
      };
    },
  };
}

function transposing(rows: number, columns: number): Case {
  return {
    name: `axis: transpose ${rows} × ${columns} u32`,
    target: { slowdownAtMost: 2 },
    lineup(gpu) {
      const data = randomWords(rows * columns);
      const expected = data.map((_, i) => data[(i % rows) * columns + Math.floor(i / rows)]);
      const shape = [rows, columns];
      return {
        subject: intoOutput(gpu, 'transpose', data, expected, () => (x, y) => transpose(x, y, { shape })),
        rivals: [intoOutput(gpu, 'transform', data, data, () => (x, y) => transform(x, y, identity))],
      };
    },
  };
}

function sortingRows(rows: number, length: number): Case {
  const target = { slowdownAtMost: 0.7 };
  return {
    name: `axis: sort ${rows} segments of ${length} u32`,
    target,
    otherTargets: [{ subject: 'sort by shape', target }],
    lineup(gpu) {
      const data = randomWords(rows * length);
      const offsets = Array.from({ length: rows + 1 }, (_, row) => row * length);
      const expected = data.slice();
      for (const start of offsets) expected.subarray(start, start + length).sort();
      return {
        subject: inPlace(gpu, 'segmentedSort', data, expected, (own) => {
          const starts = own.vector(u32, offsets);
          return (keys) => segmentedSort(keys, starts);
        }),
        rivals: [inPlace(gpu, 'whole sort', data, data.toSorted(), () => sort)],
        references: [
          inPlace(gpu, 'sort by shape', data, expected, () => (x) => sort(x, { shape: [rows, length] })),
        ],
      };
    },
  };
}

export const cases: Case[] = [
  columnSums(2048, 2048),
  columnSums(2047, 2049),
  transposing(2048, 2048),
  transposing(2047, 2049),
  sortingRows(4096, 1024),
  sortingRows(4001, 1025),
];
