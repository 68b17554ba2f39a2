/** Algorithms, each beside the obvious JavaScript for the same work. Both write only `y`, `sums` and `out`. */
import * as impulse from 'impulse-gpu';
import { bool, type F32, f32, functor, type U32, type Vector } from 'impulse-gpu';

export const SEGMENT = 100;

/** `x` holds integers below 8, `indices` is a permutation, `runs` has runs of about 8, and `a` and `b` ascend. */
export type Arrays = Record<'x' | 'y' | 'sums', Float32Array> &
  Record<'words' | 'indices' | 'runs' | 'a' | 'b' | 'offsets' | 'out', Uint32Array>;

export type Vectors = { [Name in keyof Arrays]: Vector<Arrays[Name] extends Float32Array ? F32 : U32> };

export interface Pairing {
  readonly ours: (vectors: Vectors) => unknown;
  readonly plain: (arrays: Arrays) => unknown;
}

const isLow = functor({ v: f32 }, bool)`v < 4`;
const scaled = functor({ v: f32 }, f32)`2 * v + 1`;

export const PAIRINGS: Record<string, Pairing> = {
  fill: { ours: ({ y }) => impulse.fill(y, 3), plain: ({ y }) => void y.fill(3) },
  copy: { ours: ({ x, y }) => void impulse.copy(x, y), plain: ({ x, y }) => y.set(x) },
  sequence: {
    ours: ({ out }) => impulse.sequence(out),
    plain({ out }) {
      for (let i = 0; i < out.length; i++) out[i] = i;
    },
  },
  transform: {
    ours: ({ x, y }) => impulse.transform(x, y, scaled),
    plain({ x, y }) {
      for (let i = 0; i < x.length; i++) y[i] = 2 * x[i] + 1;
    },
  },
  replaceCopyIf: {
    ours: ({ x, y }) => impulse.replaceCopyIf(x, y, isLow, 9),
    plain({ x, y }) {
      for (let i = 0; i < x.length; i++) y[i] = x[i] < 4 ? 9 : x[i];
    },
  },
  adjacentDifference: {
    ours: ({ x, y }) => impulse.adjacentDifference(x, y),
    plain({ x, y }) {
      y[0] = x[0];
      for (let i = 1; i < x.length; i++) y[i] = x[i] - x[i - 1];
    },
  },
  reverseCopy: {
    ours: ({ x, y }) => impulse.reverseCopy(x, y),
    plain({ x, y }) {
      for (let i = 0; i < x.length; i++) y[i] = x[x.length - 1 - i];
    },
  },
  gather: {
    ours: ({ indices, x, y }) => impulse.gather(indices, x, y),
    plain({ indices, x, y }) {
      for (let i = 0; i < x.length; i++) y[i] = x[indices[i]];
    },
  },
  scatter: {
    ours: ({ indices, x, y }) => impulse.scatter(x, indices, y),
    plain({ indices, x, y }) {
      for (let i = 0; i < x.length; i++) y[indices[i]] = x[i];
    },
  },
  reduce: {
    ours: ({ x }) => impulse.reduce(x),
    plain({ x }) {
      let sum = 0;
      for (let i = 0; i < x.length; i++) sum += x[i];
      return sum;
    },
  },
  countIf: {
    ours: ({ x }) => impulse.countIf(x, isLow),
    plain({ x }) {
      let count = 0;
      for (let i = 0; i < x.length; i++) if (x[i] < 4) count++;
      return count;
    },
  },
  'find, absent': {
    ours: ({ x }) => impulse.find(x, 9),
    plain({ x }) {
      const at = x.indexOf(9);
      return at < 0 ? x.length : at;
    },
  },
  minElement: {
    ours: ({ words }) => impulse.minElement(words),
    plain({ words }) {
      let best = 0;
      for (let i = 1; i < words.length; i++) if (words[i] < words[best]) best = i;
      return best;
    },
  },
  isSorted: {
    ours: ({ runs }) => impulse.isSorted(runs),
    plain({ runs }) {
      for (let i = 1; i < runs.length; i++) if (runs[i] < runs[i - 1]) return false;
      return true;
    },
  },
  inclusiveScan: {
    ours: ({ x, y }) => impulse.inclusiveScan(x, y),
    plain({ x, y }) {
      for (let i = 0, sum = 0; i < x.length; i++) y[i] = sum += x[i];
    },
  },
  copyIf: {
    ours: ({ x, y }) => impulse.copyIf(x, y, isLow),
    plain({ x, y }) {
      let count = 0;
      for (let i = 0; i < x.length; i++) if (x[i] < 4) y[count++] = x[i];
      return count;
    },
  },
  uniqueCopy: {
    ours: ({ runs, out }) => impulse.uniqueCopy(runs, out),
    plain({ runs, out }) {
      let count = 0;
      for (let i = 0; i < runs.length; i++) if (i === 0 || runs[i] !== runs[i - 1]) out[count++] = runs[i];
      return count;
    },
  },
  reduceByKey: {
    ours: ({ runs, x, out, y }) => impulse.reduceByKey(runs, x, out, y),
    plain({ runs, x, out, y }) {
      let last = -1;
      for (let i = 0; i < runs.length; i++) {
        if (i > 0 && runs[i] === runs[i - 1]) {
          y[last] += x[i];
        } else {
          out[++last] = runs[i];
          y[last] = x[i];
        }
      }
      return last + 1;
    },
  },
  inclusiveScanByKey: {
    ours: ({ runs, x, y }) => impulse.inclusiveScanByKey(runs, x, y),
    plain({ runs, x, y }) {
      for (let i = 0, sum = 0; i < x.length; i++)
        y[i] = sum = i > 0 && runs[i] === runs[i - 1] ? sum + x[i] : x[i];
    },
  },
  segmentedReduce: {
    ours: ({ x, offsets, sums }) => impulse.segmentedReduce(x, offsets, sums),
    plain({ x, offsets, sums }) {
      for (let k = 0; k < sums.length; k++) {
        let sum = 0;
        for (let i = offsets[k]; i < offsets[k + 1]; i++) sum += x[i];
        sums[k] = sum;
      }
    },
  },
  sort: {
    ours({ words, out }) {
      out.data.set(words.data);
      impulse.sort(out);
    },
    plain({ words, out }) {
      out.set(words);
      out.sort();
    },
  },
  argsort: {
    ours: ({ words, out }) => impulse.argsort(words, out),
    plain({ words, out }) {
      for (let i = 0; i < out.length; i++) out[i] = i;
      out.sort((i, j) => words[i] - words[j]);
    },
  },
  segmentedSort: {
    ours({ words, offsets, out }) {
      out.data.set(words.data);
      impulse.segmentedSort(out, offsets);
    },
    plain({ words, offsets, out }) {
      out.set(words);
      for (let k = 1; k < offsets.length; k++) out.subarray(offsets[k - 1], offsets[k]).sort();
    },
  },
  lowerBound: {
    ours: ({ a, indices, out }) => impulse.lowerBound(a, indices, out),
    plain({ a, indices, out }) {
      for (let i = 0; i < out.length; i++) {
        let low = 0;
        for (let high = a.length; low < high;) {
          const middle = (low + high) >>> 1;
          if (a[middle] < indices[i]) low = middle + 1;
          else high = middle;
        }
        out[i] = low;
      }
    },
  },
  merge: {
    ours: ({ a, b, out }) => impulse.merge(a, b, out),
    plain({ a, b, out }) {
      for (let i = 0, j = 0; i + j < out.length;)
        out[i + j] = j === b.length || (i < a.length && a[i] <= b[j]) ? a[i++] : b[j++];
      return out.length;
    },
  },
  setIntersection: {
    ours: ({ a, b, out }) => impulse.setIntersection(a, b, out),
    plain({ a, b, out }) {
      let count = 0;
      for (let i = 0, j = 0; i < a.length && j < b.length;) {
        if (a[i] < b[j]) i++;
        else if (b[j++] === a[i]) out[count++] = a[i++];
      }
      return count;
    },
  },
};
