import { expect } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { scratch } from '../../support/command.js';
import { findProgram, needs } from '../../support/needs.js';
import { makeCase, makeResult, night, steady } from '../../support/results.js';

needs('git', findProgram('git'))(
  'history follows ancestry where git knows it, and says which order it took',
  async () => {
    const { shell, write, json, hashbench } = scratch();
    const storeEightRuns = (commits) => {
      for (const [day, index] of [4, 5, 6, 7, 0, 1, 2, 3].entries()) {
        const run = { startedAt: night(day), commit: commits[index] };
        write(`n/${index}/result.json`, makeResult([makeCase(steady(index < 4 ? 10 : 40))], { run }));
      }
    };
    storeEightRuns(range(8).map((index) => `abcdef${index}`));
    expect((await hashbench('history', 'n')).stdout).toContain('in order of date');
    const commit = 'git -c user.name=test -c user.email=test@example.com commit -q --allow-empty -m step';
    const { stdout } = await shell(`git init -q; for n in {1..8}; do ${commit}; git rev-parse --short=12 HEAD; done`);
    const commits = stdout.trim().split('\n');
    storeEightRuns(commits.with(1, `${commits[1]}-dirty`));
    expect((await json('history', 'n')).data.machines).toMatchObject([
      { order: 'ancestry', changePoints: [{ ratio: 4, commit: commits[4], lastGood: { commit: commits[3] } }] },
    ]);
    write('n/other/result.json', makeResult([makeCase(steady(40))], { run: { startedAt: night(9), commit: '--all' } }));
    expect((await json('history', 'n')).data.machines).toMatchObject([
      { order: 'mixed', changePoints: [{ ratio: 4 }] },
    ]);
  },
);
