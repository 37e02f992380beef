// The Nodes, compilers and file systems of other people's labs. Each is stood in for by a wrapper.
import { chmodSync } from 'node:fs';
import { scratch, TINY } from './command.js';

/** `variables` may change between commands. Each script becomes a program. */
export function lab(files, scripts = {}) {
  const variables = {};
  const place = scratch(files, (path) => ({ XDG_CACHE_HOME: path('cache'), ...variables }));
  for (const [name, text] of Object.entries(scripts)) chmodSync(place.write(name, `#!/bin/bash\n${text}\n`), 0o755);
  return { ...place, variables, run: (...flags) => place.json('run', ...TINY, ...flags) };
}
