import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { describeThrown, InputError } from '../common/errors.ts';
import { importDefault } from '../common/node/import-file.ts';
import { isRecord } from '../common/values.ts';
import { checkOptions, type Options } from './options.ts';

const DEFAULT_NAMES = ['bench.config.ts', 'bench.config.mjs', 'bench.config.js'];

/** The named config, or else the one in the current folder, or else none. */
export function findConfig(named: unknown): string | undefined {
  return typeof named === 'string' ? named : DEFAULT_NAMES.find((candidate) => existsSync(candidate));
}

export async function loadConfig(name: string | undefined): Promise<Options> {
  if (name === undefined) return {};
  const file = resolve(name);
  let written: unknown;
  try {
    written = await importDefault(file);
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
    throw new InputError(
      `Cannot load the config ${name}: ${describeThrown(thrown).split('\nRequire stack')[0]?.trim()}`,
    );
  }
  if (!isRecord(written))
    throw new InputError(`${name} exports no config. End it with: export default defineConfig({ ... });`);
  return checkOptions(written, { describe: (field) => `${name}: ${field}`, folder: dirname(file), file });
}
