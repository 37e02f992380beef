import { createRequire } from 'node:module';

/** Loads a CommonJS package when it is needed. An import would also scan it for exports, at 10 ms or more a thread. */
export function requirePackage<Exports>(name: string): Exports {
  return createRequire(import.meta.url)(name);
}
