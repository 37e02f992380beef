// The releases' own results, read side by side. The stored verdicts are those that were given before any difference was settled on reading.
import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { readResult, toJson } from '../../src/results/file.ts';
import { mergeShards } from '../../src/results/merge.ts';
import { scratch } from '../support/command.js';
import { RELEASES, readAsWritten, releasePath } from '../support/releases.js';
import { night } from '../support/results.js';

const PAIRS = RELEASES.flatMap((base) => RELEASES.map((next) => [base, next]));
const WRITTEN = Object.fromEntries(RELEASES.map((name) => [name, readAsWritten(name)]));
const storedIn = (name) => packagePath('test', 'fixtures', 'releases', `${name}.txt`);

/** The releases timed other cases on other machines. This is one's first case, as if they had all timed the same, at `ns`. */
function makeRun(release, day, ns) {
  const { run, cases, changes } = WRITTEN[release];
  const { id, keys, workload, slots, load, entries } = WRITTEN['0.1.0'].cases[0];
  const { byEntries: _byEntries, rounds, nsPerOp, ...item } = cases[0];
  const scaled = (time) => (time * ns * (1 + (day % 3) / 100)) / nsPerOp.median;
  return {
    schema: 1,
    run: { ...run, startedAt: night(day), seed: 1, commit: null },
    machine: {},
    cases: [
      {
        ...item,
        id,
        keys,
        workload,
        slots,
        load,
        entries,
        rounds: rounds.map(scaled),
        nsPerOp: { median: scaled(nsPerOp.median), low: scaled(nsPerOp.low), high: scaled(nsPerOp.high) },
      },
    ],
    changes: changes?.slice(0, 1).map((change) => ({ ...change, id })),
  };
}

const makeRunFiles = (release, first, ns) =>
  Object.fromEntries(range(6).map((day) => [`nights/${first + day}.json`, makeRun(release, first + day, ns)]));

const summariseVerdicts = ({ code, data }) =>
  `exit ${code}; ${data.changes.flatMap(({ metrics }) => metrics.map((each) => `${each.metric} ${each.verdict} ${each.ratio} (${each.low} to ${each.high})`)).join(', ')}`;

test('compare gives the same verdicts between any two releases', async () => {
  const lines = [];
  for (const [base, next] of PAIRS) {
    const place = scratch(makeRunFiles(base, 0, 10));
    if (base !== next)
      lines.push(
        `${base} to ${next}, as written: ${summariseVerdicts(await place.json('compare', releasePath(base), releasePath(next), '--force'))}`,
      );
    for (const ns of [10, 13, 30]) {
      const ending = await place.json('compare', 'nights', place.write('new.json', makeRun(next, 6, ns)));
      lines.push(`${base} to ${next}, at ${ns} ns: ${summariseVerdicts(ending)}`);
    }
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(storedIn('compare'));
});

test('history finds the same steps across any upgrade', async () => {
  const lines = [];
  for (const [base, next] of PAIRS)
    for (const ns of [8, 11, 20]) {
      const { data } = await scratch({ ...makeRunFiles(base, 0, 10), ...makeRunFiles(next, 6, ns) }).json(
        'history',
        'nights',
      );
      const [{ changePoints, drifts, cases }] = data.machines;
      const steps = changePoints.map(({ run, ratio }) => `${ratio} at run ${run}`).join() || 'no step';
      lines.push(`${base} to ${next}, at ${ns} ns: ${steps}, ${drifts.length} drifts, ${cases[0].hiddenStep} hidden`);
    }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(storedIn('history'));
});

test.each(RELEASES)('a result of %s loses nothing when it is read and written again', (release) => {
  const once = readResult(releasePath(release));
  const again = readResult(scratch().write('result.json', toJson(once)));
  expect(again).toEqual(once);
  expect(again).toMatchObject(JSON.parse(JSON.stringify(WRITTEN[release]).replaceAll('/trace/0.45', '/trace/auto')));
});

test.each(RELEASES)('a shard of %s keeps all that it measured when it is merged', (release) => {
  const { changes: _changes, comparison: _comparison, ...whole } = readResult(releasePath(release));
  const result = { ...whole, run: { ...whole.run, shard: { index: 1, count: 1, plan: 'p' } } };
  const merged = readResult(scratch().write('result.json', mergeShards([{ name: 'only', result }]).result));
  const byId = (cases) => Object.fromEntries(cases.map((item) => [item.id, item]));
  expect({ ...merged, cases: byId(merged.cases) }).toEqual({ ...whole, cases: byId(whole.cases) });
});

test('a run with a second stage looked at its verdicts twice', () => {
  expect(RELEASES.map((release) => readResult(releasePath(release)).run.looks ?? 1)).toEqual([1, 1, 1, 2, 1]);
});

test('a trace of release 0.2 has one map, and only gets, sets and deletes', () => {
  const [{ trace }] = readResult(releasePath('0.2.0')).keyFiles;
  expect(trace).toMatchObject({ maps: 1, clears: 0, iterations: 0, firsts: 0, reserves: 0, preload: 0 });
});
