import type { Contender } from '../case.js';

export function typedArraySort(unsorted: Uint32Array): Contender<Uint32Array> {
  return {
    name: 'Uint32Array.sort, keys only, CPU',
    setUp() {
      const keys = new Uint32Array(unsorted.length);
      return {
        restoreInput: () => keys.set(unsorted),
        run: () => {
          keys.sort();
        },
        read: () => keys,
      };
    },
  };
}
