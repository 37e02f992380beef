// Imports point one way: each folder of src/ may import only those before it. Imports of types count too.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/common/node/paths.ts';

const ORDER = [
  'common',
  'results',
  'analysis',
  'report',
  'shared-memory.ts',
  'keys',
  'tables',
  'machine',
  'config',
  'suites',
  'workloads',
  'plan',
  'workers',
  'coordinator',
  'library',
  'cli',
];

const files = ['src', 'suites', 'workers']
  .flatMap((top) => readdirSync(packagePath(top), { recursive: true }).map((file) => join(top, file)))
  .filter((file) => file.endsWith('.ts') && file !== 'src/index.ts' && !file.startsWith('src/tables/kernels/'));
const imports = files.flatMap((file) =>
  [
    ...readFileSync(packagePath(file), 'utf8').matchAll(/(?:^(?:import|export) [^;]*? from |import\()'(\.[^']+)'/gm),
  ].map(([, path]) => [file, join(file, '..', path)]),
);
const folderOf = (file) => file.replace(/^src\//, '').split('/')[0];

test('imports point one way', () => {
  const wrong = imports.filter(([file, target]) => {
    const from = folderOf(file);
    const to = folderOf(target);
    if (to === 'suites') return from !== 'plan' && from !== 'suites';
    return !ORDER.includes(to) || ORDER.indexOf(to) > ORDER.indexOf(from);
  });
  expect(imports.length).toBeGreaterThan(300);
  expect(wrong).toEqual([]);
});

test("no process imports another's code", () => {
  // A companion is a worker in a process of its own.
  const processOf = (file) =>
    /^(?:workers\/(?!protocol)|src\/(?=coordinator))([\w-]+)/.exec(file)?.[1].replace('companion', 'worker');
  const crossing = imports.filter(
    ([file, target]) => processOf(target) && processOf(target) !== (processOf(file) ?? 'coordinator'),
  );
  expect(crossing).toEqual([]);
});
