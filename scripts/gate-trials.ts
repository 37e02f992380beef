// How often the gate is right on this machine. Usage: npx jiti scripts/gate-trials.ts [TRIALS]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from '../src/analysis/estimate.ts';
import { range } from '../src/common/collections.ts';
import type { Change } from '../src/results/schema.ts';
import { packagePath } from '../src/system/paths.ts';

const trials = Number(process.argv[2] ?? 40);
const folder = mkdtempSync(join(tmpdir(), 'hashbench-'));

// Twenty cases each. A user's table ignores --hash, so it gets its twenty from sizes and loads.
const KERNEL_CASES =
  '--workload hit,miss,insert,churn --slots 2^13 --hash mix,multiply-shift,tabulation,multiply-mod-prime,dot-product'.split(
    ' ',
  );
const OWN_CASES = '--workload hit,miss --slots 2^10,2^11,2^12,2^13,2^14 --load 0.45,0.7'.split(' ');

for (const [name, factor] of Object.entries({ base: 1, slow: 1.1 }))
  writeFileSync(
    join(folder, `${name}.c`),
    `#define SLOWNESS ${factor}\n#include "${packagePath('scripts', 'slowed.c')}"\n`,
  );

function hashbench(...words: string[]): { code: number; changes: Change[] } {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [packagePath('dist', 'cli', 'main.js'), ...words, '--json'],
    { cwd: folder, encoding: 'utf8' },
  );
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return { code: status, changes: JSON.parse(stdout).changes ?? [] };
}

const night = (index: number): string[] => ['run', '--table', 'linear', ...KERNEL_CASES, '--out', `night-${index}`];
const EXPERIMENTS: Record<string, (trial: number) => string[]> = {
  'identical code, ab': () => ['ab', 'linear', 'linear', ...KERNEL_CASES],
  // Each run is the baseline of the next.
  'identical code, run --baseline': (trial) => [...night(trial + 1), '--baseline', `night-${trial}`],
  '10% slower, ab': () => ['ab', 'base.c', 'slow.c', ...OWN_CASES],
};

try {
  hashbench(...night(0));
  for (const [name, words] of Object.entries(EXPERIMENTS)) {
    const outcomes = range(trials).map((trial) => {
      const outcome = hashbench(...words(trial));
      process.stderr.write(String(outcome.code));
      return outcome;
    });
    const changes = outcomes.flatMap((outcome) => outcome.changes);
    const ratios = changes.flatMap(({ ratio }) => ratio ?? []);
    const count = (verdict: string): string =>
      `${changes.filter((change) => change.verdict === verdict).length} ${verdict}`;
    console.log(
      `\n${name}: exit 1 in ${outcomes.filter(({ code }) => code === 1).length} of ${trials}. ` +
        `Cases: ${['slower', 'faster', 'same', 'inconclusive'].map(count).join(', ')}. ` +
        `Median ratio ${median(ratios).toFixed(3)}; ${ratios.filter((ratio) => Math.abs(ratio - 1) <= 0.03).length} of ${ratios.length} within 3% of 1.`,
    );
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
