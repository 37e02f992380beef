// How often `bisect` is right among 32 commits, on recorded noise.
// Usage: npx jiti scripts/trials/bisect-trials.ts RESULT [TRIALS]
// RESULT is from `ab` on two equally fast tables in one case, with 100 rounds or more.
import { sharedRounds } from '../../src/analysis/statistics/comparisons.ts';
import { at, groupBy, range, sumOf } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { isMeasured } from '../../src/results/cases.ts';
import { readResult } from '../../src/results/file.ts';
import { bisectMadeUp } from './bisect-simulation.ts';

const COMMITS = 32;
const [path = '', trials = '1000'] = process.argv.slice(2);
const cases = readResult(path).cases.filter(isMeasured);
const { base, next } = sharedRounds(at(cases, 0), at(cases, 1));
const random = new Random(1, 'bisect');

/** Rounds that follow each other in the recording, so that a noisy spell stays whole. */
function noise(rounds: number): number[] {
  const start = random.below(base.length);
  const sign = random.below(2) ? 1 : -1;
  return range(rounds).map(
    (round) => (at(next, (start + round) % base.length) / at(base, (start + round) % base.length)) ** sign,
  );
}

const SHAPES: Record<string, (commit: number, culprit: number) => number> = {
  'no change': () => 1,
  'a step of 8%': (commit, culprit) => (commit < culprit ? 1 : 1.08),
  'a step of 15%': (commit, culprit) => (commit < culprit ? 1 : 1.15),
  'a gradual 30%': (commit) => 1.3 ** (commit / COMMITS),
};

for (const [name, shape] of Object.entries(SHAPES)) {
  const outcomes: { label: string; rounds: number }[] = [];
  for (const _ of range(Number(trials))) {
    const culprit = 1 + random.below(COMMITS);
    const { kind, candidates, rounds } = await bisectMadeUp({
      times: range(COMMITS + 1).map((commit) => shape(commit, culprit)),
      noise,
    });
    const isRight = name.includes('step') && candidates.includes(String(culprit));
    const judgement = isRight ? 'right' : 'wrong';
    outcomes.push({ label: ['step', 'range'].includes(kind) ? `${judgement} ${kind}` : kind, rounds });
  }
  const counts = [...groupBy(outcomes, ({ label }) => label)].map(([label, own]) => `${own.length} ${label}`);
  console.log(
    `${name}: ${counts.join(', ')}; ${Math.round(sumOf(outcomes, ({ rounds }) => rounds) / outcomes.length)} rounds on average`,
  );
}
