// What `#dawn` is in Node. Mapping it straight to `webgpu` would hide that name from a bundler's list of externals.
// This file ships as it is, so that the sources run without a build.
export const importDawn = () => import('webgpu');
