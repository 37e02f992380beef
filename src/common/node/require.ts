import { createRequire } from 'node:module';

/** Loads a CommonJS package on demand. An `import` would also scan it for exports, which costs each thread 10 ms or more. */
export function requirePackage<Exports>(name: string): Exports {
  return createRequire(import.meta.url)(name);
}
