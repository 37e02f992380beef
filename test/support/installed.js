import { mkdirSync, symlinkSync } from 'node:fs';
import { packagePath } from '../../src/common/node/paths.ts';
import { MAIN, scratch } from './command.js';

/** A scratch folder where `npx hashbench` is this checkout, as after `npm link`. */
export function withHashbench(files = {}) {
  const place = scratch({ 'package.json': { private: true }, ...files });
  mkdirSync(place.path('node_modules', '.bin'), { recursive: true });
  symlinkSync(packagePath(), place.path('node_modules', 'hashbench'));
  symlinkSync(MAIN, place.path('node_modules', '.bin', 'hashbench'));
  return place;
}
