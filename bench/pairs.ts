/** The input and the output of a sort by key. */
export interface Pairs {
  keys: Uint32Array;
  values: Uint32Array;
}
