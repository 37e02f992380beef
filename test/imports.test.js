// Imports point one way: each folder of src/ may import only those before it. Imports of types count too.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/system/paths.ts';

const ORDER = [
  'common',
  'system',
  'keys',
  'wasm',
  'tables',
  'workloads',
  'results',
  'analysis',
  'exports',
  'report',
  'machine',
  'thread-team',
  'config',
  'suites',
  'studies',
  'plan',
  'run',
  'session',
  'library',
  'cli',
];
/** These need only a result file, and never load a kernel. */
const READERS = ['results', 'analysis', 'exports', 'report'];
const PROCESSES = ['coordinator', 'host', 'worker'];

const files = ['src', 'suites']
  .flatMap((top) => readdirSync(packagePath(top), { recursive: true }).map((file) => join(top, file)))
  .filter((file) => file.endsWith('.ts') && file !== 'src/index.ts' && !file.startsWith('src/kernels/'));
const imports = files.flatMap((file) =>
  [
    ...readFileSync(packagePath(file), 'utf8').matchAll(/(?:^(?:import|export) [^;]*? from |import\()'(\.[^']+)'/gm),
  ].map(([, path]) => [file, join(file, '..', path)]),
);
const folderOf = (file) => file.replace(/^src\//, '').split('/')[0];

test('imports point one way', () => {
  const wrong = imports.filter(([file, target]) => {
    const [from, to] = [folderOf(file), folderOf(target)];
    if (to === 'suites') return from !== 'plan' && from !== 'suites';
    return (
      !ORDER.includes(to) ||
      ORDER.indexOf(to) > ORDER.indexOf(from) ||
      (READERS.includes(from) && !['common', 'system', ...READERS].includes(to))
    );
  });
  expect(imports.length).toBeGreaterThan(300);
  expect(wrong).toEqual([]);
});

test("no process imports another's code", () => {
  const processOf = (file) => PROCESSES.find((name) => file.startsWith(`src/run/${name}/`));
  const crossing = imports.filter(([file, target]) => {
    const own = folderOf(file) === 'run' ? processOf(file) : 'coordinator';
    return processOf(target) && processOf(target) !== own;
  });
  expect(crossing).toEqual([]);
});
