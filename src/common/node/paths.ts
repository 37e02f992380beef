import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(createRequire(import.meta.url).resolve('hashbench/package.json'));

/** A path inside the package, the same from the source and from the build. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}
