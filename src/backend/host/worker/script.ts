/**
 * The text of a worker's program. The build replaces this module with `main.ts` and all that it imports, as one
 * script, so that no bundler has to know about workers. This stand-in serves when Node runs the project's source.
 */
export const SCRIPT = `import('tsx/esm/api').then((tsx) => tsx.tsImport('./main.ts', ${JSON.stringify(import.meta.url)}))`;
