// How often `run --table a,b` names a winner on this machine. Usage: npx jiti scripts/trials/ranking-trials.ts [TRIALS]
import { readFileSync } from 'node:fs';
import { groupBy, range } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { hashbench, write, writeSlowed } from './trials.ts';

const trials = Number(process.argv[2] ?? 20);

for (const [name, slowness] of Object.entries({ a: 1, b: 1, slow: 1.15 })) writeSlowed(`${name}.c`, slowness);
for (const name of ['a', 'b']) write(`${name}.ts`, readFileSync(packagePath('examples', 'table.ts'), 'utf8'));

const EXPERIMENTS = {
  'two copies in C': 'a.c,b.c',
  'two copies in JavaScript': 'a.ts,b.ts',
  '15% slower': 'a.c,slow.c',
};

for (const [name, tables] of Object.entries(EXPERIMENTS)) {
  const verdicts = range(trials).map((trial) => {
    hashbench('run', '--table', tables, '--seed', String(trial + 1), '--out', 'out', '--overwrite');
    return hashbench<{ comparisons: { verdict: string }[] }>('show', 'out').data.comparisons[0]?.verdict;
  });
  console.log(
    `${name}: ${[...groupBy(verdicts, String)].map(([verdict, same]) => `${same.length} ${verdict}`).join(', ')}.`,
  );
}
