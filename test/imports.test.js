// Imports point one way: each folder of src/ may import only those before it. Types alone do not count.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/paths.ts';

const ORDER = [
  '.',
  'keys',
  'tables',
  'search',
  'workloads',
  'results',
  'analysis',
  'exports',
  'report',
  'machine',
  'studies',
  'plan',
  'run',
  'session',
  'library',
  'cli',
];
/** These need only a result file, and never load a kernel. */
const READERS = ['results', 'analysis', 'exports', 'report'];
const folderOf = (file) => (file.includes('/') ? file.split('/')[0] : '.');

test('imports point one way', () => {
  const files = readdirSync(packagePath('src'), { recursive: true }).filter(
    (file) => file.endsWith('.ts') && file !== 'index.ts' && folderOf(file) !== 'kernels',
  );
  const imports = files.flatMap((file) =>
    [
      ...readFileSync(packagePath('src', file), 'utf8').matchAll(
        /(?:^(?:import|export) (?!type )[^;]*? from |import\()'(\.[^']+)'/gm,
      ),
    ].map(([, path]) => [file, join(file, '..', path)]),
  );
  const wrong = imports.filter(([file, target]) => {
    const [from, to] = [folderOf(file), folderOf(target)];
    if (target.startsWith('../suites/')) return from !== 'plan';
    return (
      !ORDER.includes(to) ||
      ORDER.indexOf(to) > ORDER.indexOf(from) ||
      (READERS.includes(from) && !['.', ...READERS].includes(to))
    );
  });
  expect(imports.length).toBeGreaterThan(300);
  expect(wrong).toEqual([]);
});
