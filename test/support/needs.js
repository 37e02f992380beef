import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { test } from 'vitest';

export function findProgram(...programs) {
  const paths = programs.map((program) =>
    spawnSync('sh', ['-c', 'command -v "$0"', program], { encoding: 'utf8' }).stdout?.trim(),
  );
  return paths.find(Boolean);
}

/** `test`, for what needs a tool. Without the tool it skips, and under CI it fails. */
export function needs(tool, isPresent) {
  if (isPresent) return test;
  const absent = (name) =>
    test(name, (context) => {
      if (process.env.CI) throw new Error(`CI must have ${tool}.`);
      context.skip(`needs ${tool}`);
    });
  return Object.assign(absent, { each: () => absent });
}

export const withCompiler = needs('a C++ compiler', findProgram('c++') && findProgram('cc'));
export const withValgrind = needs('Valgrind', findProgram('valgrind') && findProgram('cc'));
export const withRust = needs('Rust', findProgram('rustc'));
export const onLinux = test.skipIf(process.platform !== 'linux');
export const withMaps = needs(
  "Debian's robin-map, hopscotch-map and sparsehash",
  ['tsl/robin_map.h', 'tsl/hopscotch_map.h', 'sparsehash/sparse_hash_map'].every((header) =>
    existsSync(`/usr/include/${header}`),
  ),
);
