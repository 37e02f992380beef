import { packagePath } from '../../src/common/node/paths.ts';

/** Node 20 cannot import TypeScript by itself. */
export const importing = (file) =>
  `await (await import(${JSON.stringify(packagePath('node_modules/jiti/lib/jiti.mjs'))})).createJiti(${JSON.stringify(packagePath('package.json'))}).import('./${file}')`;
