import type { Config } from '../config/config.ts';
import type { Result } from '../results/schema.ts';

/**
 * Measures what a config describes, and gives the result. Files are written only if `out` is set. A
 * failed case is in the result; bad options reject. After an abort the result is marked incomplete.
 */
export async function run(config: Config = {}, { signal }: { signal?: AbortSignal } = {}): Promise<Result> {
  // Loaded here, so that a program which only wants a table does not wait for the harness.
  const [{ checkOptions }, { claimFolder, refuseToOverwrite }, { prepare, runSession }] = await Promise.all([
    import('../plan/options.ts'),
    import('../coordinator/output.ts'),
    import('../coordinator/session.ts'),
  ]);
  const options = checkOptions(config, { describe: (field) => field || 'the options', folder: '.' });
  refuseToOverwrite(options.out, options.overwrite);
  const plan = await prepare({ suites: [], flags: {}, config: options }, signal);
  return runSession({ plan, signal, claim: options.out === undefined ? undefined : () => claimFolder(options.out) });
}
