import { dirname } from 'node:path';
import { packagePath } from '../../../common/node/paths.ts';
import { systemFiles } from '../../../common/node/system-files.ts';

export interface Build {
  source: string;
  /** Macros in C, and features in Rust. One may be NAME=VALUE, and Rust then gets the value in its environment. */
  defines: readonly string[];
  flags: readonly string[];
  /** Builds for a generic processor, because Valgrind cannot run AVX-512 or SVE instructions. */
  isPortable?: boolean;
  /** A build that will be timed is made in several layouts. */
  isTimed?: boolean;
}

/** How one source is built. */
export interface Toolchain {
  command: string[];
  flags: string[];
  /** What the compiler needs in its environment. */
  variables?: Record<string, string>;
  /** The default flags that this compiler lacks, each with what stands in for it. */
  leftOut: Record<string, string>;
  /** The source with all that it includes. */
  text(): Promise<string>;
  /** Asks the compiler for the paths of the sources and of all that they include. */
  sources(): Promise<string[]>;
  /** Returns everything besides the source text that affects the binary, as the compiler reports it. */
  settings(): Promise<string[]>;
  /** The words that build a library in one step. */
  link(output: string): string[];
  /** Compiles into a folder. Gives the command that links the result to `output`, with the words `first` before its code. */
  compileInto(folder: string): Promise<(first: string[], output: string) => string[]>;
}

/**
 * Returns FOLDER=. for the source's folder, hashbench's and these others. A compiler that is given them names a file alike,
 * as in __FILE__, wherever it lies. The longest folder comes last, since the last one that matches is used.
 */
export function prefixMaps(source: string, folders: readonly string[] = []): string[] {
  return [dirname(source), packagePath('native'), ...folders]
    .filter((folder) => !folder.includes('='))
    .map((folder) => folder.replace(/\/*$/, '/=./'))
    .sort((left, right) => left.length - right.length);
}

export const cpuFlags = (): string => String(/^(?:flags|Features).*$/m.exec(systemFiles('/proc/cpuinfo') ?? ''));

/** Returns the name of the processor to build for, followed by fallback names for older compilers. */
export function chooseTargetCpus(isPortable = false): [string, ...string[]] {
  if (!isPortable) return ['native'];
  if (process.arch !== 'x64') return ['generic'];
  return /\bavx2\b/.test(cpuFlags()) ? ['x86-64-v3', 'haswell'] : ['x86-64-v2', 'nehalem'];
}
