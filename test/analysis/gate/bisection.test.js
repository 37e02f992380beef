import { expect, test } from 'vitest';
import { bisectMadeUp } from '../../../scripts/trials/bisect-simulation.ts';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { noisy } from '../../support/results.js';

function bisect(timeOf, { spread = 0.005, seed = 1, ...more } = {}) {
  const random = new Random(seed, 'bisection');
  const noise = (rounds) => range(rounds).map(() => noisy(random, 1, spread) / noisy(random, 1, spread));
  return bisectMadeUp({ times: range(33).map(timeOf), noise, ...more });
}
const stepAt = (culprit) => (commit) => (commit < culprit ? 1 : 1.15);

test('a step of 15% is named wherever it is, and more noise takes more rounds', async () => {
  const everywhere = (spread) => Promise.all(range(32).map((seed) => bisect(stepAt(seed + 1), { spread, seed })));
  const quiet = await everywhere(0.005);
  const loud = await everywhere(0.04);
  for (const found of [quiet, loud])
    expect(found).toMatchObject(
      range(32).map((good) => ({ kind: 'step', good: `${good}`, candidates: [`${good + 1}`] })),
    );
  expect(loud.filter(({ rounds }, index) => rounds > quiet[index].rounds).length).toBeGreaterThan(28);
});

test('ends that do not differ are said to, and noise that could hide a change is no "same"', async () => {
  expect(await bisect(() => 1)).toMatchObject({ kind: 'same', comparisons: 1 });
  expect(await bisect((commit) => 1 - commit / 1000)).toMatchObject({ kind: 'same', direction: null });
  expect(
    await bisect(() => 1, { noise: (rounds) => range(rounds).map((round) => Math.exp(Math.sin(2.4 * round))) }),
  ).toMatchObject({ kind: 'undecided', candidates: [] });
});

test('a speed-up is found as a slowdown is, but a slowdown comes first', async () => {
  expect(await bisect((commit) => (commit < 9 ? 1 : 0.7))).toMatchObject({
    kind: 'step',
    direction: 'faster',
    candidates: ['9'],
  });
  expect(await bisect((commit) => 1 - commit / 100)).toMatchObject({ kind: 'gradual', direction: 'faster' });
  expect(await bisect((commit) => (commit < 9 ? 1 : 0.7) * (commit < 20 ? 1 : 2))).toMatchObject({
    direction: 'slower',
    candidates: ['20'],
  });
});

test('unchanged code is not timed', async () => {
  expect(await bisect(() => 1, { identifyCode: () => 'one' })).toMatchObject({ kind: 'same', comparisons: 0 });
  expect(await bisect(stepAt(11), { identifyCode: (commit) => `${commit < 11}` })).toMatchObject({
    candidates: ['11'],
    comparisons: 2,
  });
});

test('a commit that does not build is skipped, and is a candidate only beside the step', async () => {
  const without = (broken) => bisect((commit) => (broken.includes(commit) ? null : stepAt(21)(commit)));
  expect(await without([15, 16, 17, 22])).toMatchObject({ kind: 'step', candidates: ['21'] });
  expect(await without([20, 21])).toMatchObject({ kind: 'step', good: '19', candidates: ['20', '21', '22'] });
});

test('of two steps the first is named, though the second is larger', async () => {
  expect(await bisect((commit) => stepAt(5)(commit) * (commit < 25 ? 1 : 2))).toMatchObject({
    candidates: ['5'],
    later: ['25'],
  });
});

test('a gradual slowdown blames no commit', async () => {
  for (const seed of range(10))
    expect(await bisect((commit) => 1.01 ** commit, { spread: 0.02, seed })).toMatchObject({ kind: 'gradual' });
});

test('when the time runs out, the range that is left holds the step', async () => {
  expect(await bisect(stepAt(11), { maxRounds: 24 })).toMatchObject({
    kind: 'range',
    good: '8',
    candidates: range(8).map((index) => `${9 + index}`),
  });
});
