// A piscina worker that compiles one module of kernel-modules.ts.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import type { Transform } from 'assemblyscript/transform';
import type { KernelModule } from './kernel-modules.ts';
import { withRecords } from './records.ts';

const FLAGS = [
  // Warning 201 is about portability to 64-bit addresses, which these modules never have.
  ...['--disableWarning', '201'],
  ...['--shrinkLevel', '0', '--runtime', 'stub', '--noAssert', '--enable', 'threads,simd'],
  ...['--importMemory', '--noExportMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
];

/** TypeScript allows no decorator on a function, so kernels mark it in the doc comment, and stay checkable. */
function withDecorators(source: string): string {
  return source.replaceAll(/@inline(\s*\*\/)/g, '$1 @inline');
}

/** Binaryen would inline a function that has one caller. These loops must stay apart, or their values spill to the stack. */
const keepRunsApart = {
  afterCompile(module: binaryen.Module): void {
    for (const pattern of ['*/findRun*', '*workloads/runs/insertRun*']) {
      binaryen.setPassArgument('no-inline', pattern);
      module.runPasses(['no-inline']);
    }
  },
} as Transform;

export default async function compile(task: { module: KernelModule; sources: string; output: string }): Promise<void> {
  const { module, sources, output } = task;
  const defines = Object.entries(module.defines).flatMap(([name, value]) => ['--use', `${name}=${value}`]);
  // V8 does the optimising that matters. Each level here costs about a second a module, so of the counting
  // builds only those that a default run spends its time in get one.
  const level = [
    '--optimizeLevel',
    module.defines.COUNTING && !/^(?:linear|quadratic|double|cuckoo)\.u32/.test(module.name) ? '0' : '1',
  ];
  const { error, stderr } = await asc.main(['entry.ts', '--outFile', output, ...level, ...FLAGS, ...defines], {
    transforms: [keepRunsApart],
    readFile(file) {
      try {
        return withDecorators(
          module.files[posix.normalize(file.replaceAll('\\', '/'))] ?? readFileSync(join(sources, file), 'utf8'),
        );
      } catch {
        return null;
      }
    },
    writeFile: (_file, contents) => writeFileSync(output, withRecords(contents as Uint8Array)),
  });
  if (error || stderr.toString()) throw new Error(`${module.name}: ${error?.message ?? 'warnings'}\n${stderr}`);
}
