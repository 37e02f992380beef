import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BuildOptions } from 'esbuild';
import { unique } from '../../src/common/collections.ts';

function collectLicences(inputs: string[]): string[] {
  const folders = inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const files = unique(folders).flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => join(folder, name)),
  );
  return unique(files.map((file) => readFileSync(file, 'utf8')));
}

/** Runs esbuild, and ends each output with the licences of the libraries in it. */
export async function bundle(options: BuildOptions): Promise<void> {
  const { build } = await import('esbuild');
  const { metafile } = await build({ ...options, bundle: true, metafile: true });
  for (const [path, { inputs }] of Object.entries(metafile.outputs)) {
    const text = collectLicences(Object.keys(inputs)).join('\n');
    if (text) appendFileSync(path, `/*\n${text.replaceAll(/\*\/|</g, ' ')}*/\n`);
  }
}
