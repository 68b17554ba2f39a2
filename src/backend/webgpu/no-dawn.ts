/** Takes the place of the `webgpu` package outside Node, so that no browser bundle reaches native code. */
export const create = undefined;
