/** What `#dawn` is outside Node, so that no browser bundle reaches native code. */
export const importDawn = undefined;
