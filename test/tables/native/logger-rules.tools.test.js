import { expect } from 'vitest';
import { packagePath } from '../../../src/common/node/paths.ts';
import { readTrace } from '../../../src/keys/traces/read.ts';
import { computeTraceAnswers } from '../../../src/workloads/trace-answers.ts';
import { scratch } from '../../support/command.js';
import { withCompiler } from '../../support/needs.js';

const FOLDERS = { NATIVE: packagePath('native'), TESTS: packagePath('test', 'tables', 'native') };
const KINDS = ['padded', 'hinted', 'floats', 'packed', 'any-case', 'viewed', 'multi'];

withCompiler("a replay's hits and final size are the program's, and logging does not change the program", async () => {
  const { shell, path } = scratch();
  const { stdout, stderr } = await shell(
    `c++ -std=c++20 -Wall -Wextra -Werror -I "$NATIVE" "$TESTS/random-program.cpp" -o logged
    c++ -std=c++20 -DPLAIN -I "$NATIVE" "$TESTS/random-program.cpp" -o plain
    for kind in ${KINDS.join(' ')}; do for seed in 1 2 3; do
      echo $kind $seed $(HASHBENCH_TRACE=$kind$seed ./logged $kind $seed) $(./plain $kind $seed)
    done; done`,
    FOLDERS,
  );
  const lines = stdout.trim().split('\n');
  expect(stderr).toBe('');
  expect(lines).toHaveLength(3 * KINDS.length);
  for (const line of lines) {
    const [kind, seed, hits, size, digest, ...plain] = line.split(' ');
    const { summary, trace, keyType, notes } = await readTrace(path(kind + seed), {});
    expect(plain, line).toEqual([hits, size, digest]);
    expect(computeTraceAnswers(trace).size, line).toBe(Number(size));
    // Erasing one of a multiset's equal keys by its iterator is a hit too, which the program does not count.
    if (kind === 'multi') expect(String(notes)).toMatch(/left out: .*\d entries of a key that already has one/);
    else expect(summary.hits, line).toBe(Number(hits));
    if (kind !== 'viewed') expect(summary.distinctKeys, line).toBe(60);
    expect(keyType === 'string', line).toBe(kind === 'any-case');
    expect(/own (?:hash and )?equality/.test(notes), line).toBe(!['packed', 'multi'].includes(kind));
  }
});

withCompiler('each operation of each process is kept once, and a crash is noted', async () => {
  const { shell, path } = scratch();
  await shell(
    `c++ -std=c++17 -I "$NATIVE" "$TESTS/processes.cpp" -o forks
    HASHBENCH_TRACE=whole ./forks; HASHBENCH_TRACE=whole ./forks; HASHBENCH_TRACE=crashed ./forks crash`,
    FOLDERS,
  );
  const whole = await readTrace(path('whole'), {});
  const crashed = await readTrace(path('crashed'), {});
  expect(whole.summary).toMatchObject({ sets: 5000, gets: 4001, hits: 2000, maps: 3, mostLive: 5000 });
  expect(String(whole.notes)).not.toMatch(/cut off/);
  expect(String(crashed.notes)).toMatch(/cut off: the program crashed/);
});
