/** Loads the `webgpu` package. It is undefined outside Node. */
export const importDawn: (() => Promise<{ create(options: string[]): GPU }>) | undefined;
