// Builds dist/. Each step keeps a digest of its inputs, and is skipped while that is unchanged.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, posix } from 'node:path';
import { describeThrown } from '../../src/common/errors.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { bundle } from './bundle.ts';
import { KERNEL_MODULES, type KernelModule } from './kernel-modules.ts';

process.chdir(packagePath());

function filesIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

function hashFiles(files: string[], extra = ''): string {
  const hash = createHash('sha256').update(extra);
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

interface BuildStep {
  name: string;
  output: string;
  digest: string;
}

const stampPath = (step: BuildStep): string => join('dist', 'stamps', step.name);

function isFresh(step: BuildStep): boolean {
  return (
    existsSync(step.output) && existsSync(stampPath(step)) && readFileSync(stampPath(step), 'utf8') === step.digest
  );
}

async function perform(step: BuildStep, work: () => unknown): Promise<void> {
  if (isFresh(step)) return;
  rmSync(stampPath(step), { force: true });
  await work();
  writeFileSync(stampPath(step), step.digest);
}

/** The kernel files that a module's entry reaches through its imports. Those have forward slashes on every system. */
function findSources(module: KernelModule): string[] {
  const reached = new Set(['entry.ts']);
  for (const file of reached) {
    const source = module.files[file] ?? readFileSync(join('src/tables/kernels', file), 'utf8');
    for (const [, path] of source.matchAll(/from '(.+)';/g)) reached.add(posix.join(file, '..', `${path}.ts`));
  }
  return [...reached].filter((file) => !(file in module.files)).map((file) => join('src/tables/kernels', file));
}

async function buildKernels(): Promise<void> {
  const tools = hashFiles([
    ...['compile-kernel', 'records', 'wasm-binary'].map((name) => `scripts/build/${name}.ts`),
    'node_modules/assemblyscript/package.json',
  ]);
  const stale = KERNEL_MODULES.map((module) => ({
    module,
    name: module.name,
    output: join('dist', 'kernels', `${module.name}.wasm`),
    digest: hashFiles(findSources(module), tools + JSON.stringify(module)),
  })).filter((step) => !isFresh(step));
  if (stale.length === 0) return;
  console.error(`Compiling ${stale.length} WebAssembly modules...`);
  const [{ build }, { Piscina }] = await Promise.all([import('esbuild'), import('piscina')]);
  const filename = packagePath('dist', 'stamps', 'compile-kernel.mjs');
  const bundled = { bundle: true, packages: 'external', platform: 'node', format: 'esm' } as const;
  await build({ ...bundled, entryPoints: ['scripts/build/compile-kernel.ts'], outfile: filename });
  const pool = new Piscina({ filename, minThreads: 1, maxThreads: Math.min(availableParallelism(), 8) });
  const outcomes = await Promise.allSettled(
    stale.map((step) => perform(step, () => pool.run({ ...step, sources: 'src/tables/kernels' }))),
  );
  await pool.destroy();
  const failures = outcomes.filter((outcome) => outcome.status === 'rejected');
  for (const failure of failures) console.error(describeThrown(failure.reason));
  if (failures.length > 0) process.exit(1);
}

async function buildProgram(): Promise<void> {
  for (const folder of ['src', 'suites', 'workers', 'cli'])
    rmSync(join('dist', folder), { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
    stdio: ['ignore', 2, 2],
  });
  // Node takes a millisecond or two for each file imported, and every round starts the workers afresh.
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const external = Object.keys(dependencies).filter((name) => !['zod', 'simple-statistics', 'jstat'].includes(name));
  const forNode = { external, platform: 'node', format: 'esm' } as const;
  await bundle({ ...forNode, entryPoints: ['workers/*.ts'], outdir: 'dist/workers' });
  await bundle({ ...forNode, entryPoints: ['src/cli/main.ts'], outdir: 'dist/cli', splitting: true });
  // In one file, so that each fresh copy of this table has its own copy of the library.
  await bundle({ ...forNode, entryPoints: ['src/library/js-tuned.ts'], outfile: 'dist/src/library/js-tuned.mjs' });
  chmodSync('dist/cli/main.js', 0o755);
}

async function buildPage(): Promise<void> {
  const registries = {
    tables: (await import('../../src/tables/peers.ts')).BUILT_IN_TABLES,
    workloads: (await import('../../src/workloads/registry.ts')).WORKLOADS,
    hashes: (await import('../../src/tables/hashes.ts')).HASH_FAMILIES,
    keys: (await import('../../src/keys/patterns.ts')).PATTERNS,
  };
  const GLOSSARY = JSON.stringify(registries, [...Object.keys(registries), 'name', 'help']);
  await bundle({
    entryPoints: { page: 'src/report/page/main.ts', style: 'src/report/page/style.css' },
    outdir: 'dist/page',
    define: { GLOSSARY },
    minify: true,
    target: 'es2022',
  });
  // The same page for Node, where `export` draws its charts.
  await bundle({
    entryPoints: ['src/report/page/headless.ts'],
    outfile: 'dist/page/charts.cjs',
    inject: ['src/report/page/headless-dom.ts'],
    define: { GLOSSARY },
    external: ['canvas'],
    minify: true,
    platform: 'node',
  });
}

for (const folder of ['stamps', 'kernels']) mkdirSync(join('dist', folder), { recursive: true });
const program = [
  'src',
  'suites',
  'workers',
  'scripts/build/build.ts',
  'scripts/build/bundle.ts',
  'tsconfig.json',
  'tsconfig.build.json',
  'package.json',
];
const digest = hashFiles(program.flatMap(filesIn).filter((file) => !file.startsWith(join('src', 'tables', 'kernels'))));
await buildKernels();
await perform({ name: 'program', output: 'dist/cli/main.js', digest }, buildProgram);
await perform({ name: 'page', output: 'dist/page/page.js', digest }, buildPage);
