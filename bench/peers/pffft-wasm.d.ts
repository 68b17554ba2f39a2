// The package has no types. Its plain entry point, without SIMD, is two to three times slower.
declare module '@echogarden/pffft-wasm/simd' {
  /** Plans and arrays are byte addresses in the module's memory. */
  interface Pffft {
    HEAPF32: Float32Array;
    _pffft_aligned_malloc(bytes: number): number;
    _pffft_new_setup(length: number, kind: number): number;
    _pffft_transform_ordered(
      plan: number,
      input: number,
      output: number,
      work: number,
      direction: number,
    ): void;
  }

  export default function instantiate(): Promise<Pffft>;
}
