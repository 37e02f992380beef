// The table of times that a run opens with, and the sentences beside it.
import { expect, test } from 'vitest';
import { advise } from '../../../src/analysis/summary/advice.ts';
import { buildOverview } from '../../../src/analysis/summary/overview.ts';
import { estimateTableBytes } from '../../../src/analysis/summary/subject.ts';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { formatNumber } from '../../../src/common/units.ts';
import { endingText } from '../../../src/report/terminal/ending.ts';
import { summaryText } from '../../../src/report/terminal/summary.ts';
import { describeTimesTable } from '../../../src/report/times-text.ts';
import { describeAdvice } from '../../../src/report/wording/advice.ts';
import { describeAnswers } from '../../../src/report/wording/answers.ts';
import { describeMissingCounts } from '../../../src/report/wording/missing-counts.ts';
import { makeCase, makeResult, noisy, steady } from '../../support/results.js';
import { findings } from '../../support/wording.js';

const caches = [2 ** 15, 2 ** 19, 2 ** 22].map((bytes, index) => ({ level: index + 1, measuredBytes: bytes }));
const machine = { caches, memoryLatencyNs: 90 };
const sized = (slots) => ({ slots, entries: slots / 2, bytes: 8 * slots });
const screen = (result) => summaryText(result, { isDetailed: false });

/** Each table's times for a hit, a miss and an insert in cache, and then in memory. */
const TIMES = {
  linear: [6, 13, 7, 30, 40, 35],
  double: [6.1, 14, 9, 45, 60, 50],
  cuckoo: [7, 3, 10, 42, 33, 70],
  'cuckoo-branchless': [4, 5, 11, 63, 58, 71],
};

function race(times = TIMES, run = {}) {
  const cases = Object.entries(times).flatMap(([table, own]) =>
    own.map((ns, column) =>
      makeCase(steady(ns), {
        table,
        workload: ['hit', 'miss', 'insert'][column % 3],
        ...sized(column < 3 ? 2 ** 14 : 2 ** 23),
      }),
    ),
  );
  return makeResult(cases, { machine, run });
}

test('a run opens with a row for each scheme, in its best form, in cache and in memory', () => {
  const lines = screen(race()).split('\n');
  expect(lines.slice(0, 9).map((line) => line.trim().split(/ {2,}/))).toEqual([
    ['Which is fastest on this machine: linear, double or cuckoo?'],
    [''],
    ['in the L2 cache', 'in memory'],
    ['8,192 entries', '4.19M entries'],
    ['ns per operation', 'hit', 'miss', 'insert', 'hit', 'miss', 'insert'],
    ['linear', '6', '13', '7*', '30*', '40', '35*'],
    ['double', '6.10', '14', '9', '45', '60', '50'],
    ['cuckoo', '4*†', '3*', '10', '42', '33*', '70'],
    ['* fastest. † as cuckoo-branchless. All with u32 uniform keys, load 0.5.'],
  ]);
  expect(lines.slice(9, 12).join()).toMatch(
    /hit: a lookup of a stored key.*cuckoo-branchless: cuckoo hashing that.*load: the share/,
  );
  expect(lines).toContain('  In the L2 cache, cuckoo (as cuckoo-branchless) finds keys fastest.');
  expect(lines).toContain('  In memory, linear finds keys fastest.');
});

test('another form is named only where it is ahead by more than the threshold', () => {
  const insertInMemory = (ns) => {
    const result = race({ ...TIMES, 'cuckoo-branchless': [4, 5, 11, 63, 58, ns] });
    return describeTimesTable(buildOverview(result).times, result).rows.at(-1).cells.at(-1);
  };
  expect(insertInMemory(68)).toMatchObject({ text: '70', form: '' });
  expect(insertInMemory(65)).toMatchObject({ text: '65', form: '†' });
});

test('a run of several suites ends without the findings that its table shows, and --details has them', () => {
  const full = Object.entries({ linear: 90, double: 30 }).map(([table, ns]) =>
    makeCase(steady(ns), { table, workload: 'miss', load: 0.9, ...sized(2 ** 14) }),
  );
  const suites = ['size', 'load'].map((name) => ({ name, cases: [], studies: [] }));
  const small = Object.keys(TIMES).map((table) => makeCase(steady(5), { table, ...sized(2 ** 10) }));
  const result = { ...makeResult([...small, ...race().cases, ...full], { machine }), suites };
  const brief = summaryText(result, { isDetailed: false, more: 'hashbench show' });
  expect(brief.match(/^ {2}\S.* faster than .*/gm)).toEqual([expect.stringContaining('At load 0.9, double')]);
  expect(summaryText(result, { isDetailed: true })).toMatch(/In the L2 cache, .* faster than/);
});

test('no finding holds a worse form against its scheme', () => {
  const wins = findings(race()).filter((finding) => /^In .* faster than/.test(finding));
  expect(wins.length).toBeGreaterThan(1);
  expect(wins.join()).not.toContain('than cuckoo-branchless');
});

test('forms have rows of their own where they are all that ran, or one is the reference', () => {
  const labels = (result) => buildOverview(result).times.rows.map(({ label }) => label);
  const { linear, double, ...forms } = TIMES;
  expect(labels(race(forms))).toEqual(Object.keys(forms));
  expect(labels(race(TIMES, { reference: 'cuckoo' }))).toEqual(Object.keys(TIMES));
});

test('a tie is marked as one, and a few rounds mark nothing', () => {
  const timed = (rounds) => screen(makeResult(Object.entries(rounds).map(([table, own]) => makeCase(own, { table }))));
  expect(timed({ a: steady(10), b: steady(10.1), c: steady(20) })).toMatch(/a +10=\n +b +10\.1=\n +c +20\n += tied/);
  expect(timed({ a: steady(10), b: [8, 13, 9, 12, 10.5, 11, 8.5, 12.5, 11] })).toMatch(/a +10\?\n +b +11\?\n +\? tied/);
  expect(timed({ a: [10, 10], b: [20, 20] })).toMatch(/a +10\n +b +20\n +The rounds are too few/);
});

test('a heading names the default of a setting that the columns differ in', () => {
  const result = makeResult([undefined, 2 ** 25].map((pressure) => makeCase(steady(10), { pressure })));
  expect(screen(result)).toMatch(/without cache pressure +under 32 MiB of cache pressure\n +ns per operation/);
});

test('a sentence says which of the places in one cache it speaks of, and the places are in order', () => {
  const timed = (places) =>
    screen(
      makeResult(
        places.flatMap((place) => ['a', 'b'].map((table, index) => makeCase(steady(5 + index), { table, ...place }))),
        { machine },
      ),
    );
  const bySize = timed([2 ** 15, 2 ** 14].map(sized));
  expect(bySize).toMatch(/8,192 entries +16.4k entries/);
  expect(bySize).toContain('In the L2 cache, with 8,192 u32 keys, a finds keys fastest.');
  const byLoad = timed([0.25, 0.5].map((load) => ({ ...sized(2 ** 14), load, entries: load * 2 ** 14 })));
  expect(byLoad).toContain('In the L2 cache, at load 0.5, a finds keys fastest.');
});

test('a table under cache pressure is not said to be in a cache', () => {
  const pressed = makeCase(steady(10), { ...sized(2 ** 14), pressure: 2 ** 25 });
  expect(screen(makeResult([pressed], { machine }))).not.toContain('L2');
});

test('each word is explained once, where it first appears', () => {
  const text = screen(race({ ...TIMES, tuned: [2, 2, 4, 11, 6, 15] }));
  for (const word of ['hit', 'miss', 'load', 'tuned']) expect(text.split(` ${word}: `)).toHaveLength(2);
  expect(text.indexOf('tuned: ')).toBeLessThan(text.indexOf('In the L2 cache,'));
});

test('a table that stops at a load gives its own limit', () => {
  const reason = 'it holds keys only below load 0.5';
  const cases = [0.25, 0.45, 0.6].flatMap((load) => [
    makeCase(steady(10), { load }),
    makeCase(steady(5), { load, table: 'cuckoo', ...(load > 0.5 && { status: 'infeasible', reason }) }),
  ]);
  expect(screen(makeResult(cases))).toContain(`cuckoo is left out: ${reason}.`);
});

test('advice says who took part, where the table that leads at another size did not', () => {
  const { cases } = race();
  const result = makeResult([...cases, makeCase(steady(9), { table: 'tuned', ...sized(2 ** 23) })]);
  const ask = (entries) =>
    describeAdvice(advise(result, { entries, keyType: 'u32', keys: 'uniform', mix: { hit: 1 } }));
  expect(ask(2 ** 22)).toMatch(/^Use tuned\. [^:]*$/);
  expect(ask(2 ** 13)).toContain(
    'among cuckoo-branchless, linear, double and cuckoo only: tuned was not measured here, and has the lowest time with 4.19M u32 keys.',
  );
});

test('advice does not point to a table that led only where its own choice was absent', () => {
  const plain = race().cases.filter(({ table, slots }) => table !== 'cuckoo-branchless' || slots < 2 ** 23);
  const result = makeResult([...plain, makeCase(steady(9), { table: 'tuned', ...sized(2 ** 23) })]);
  const advice = advise(result, { entries: 2 ** 22, keyType: 'u32', keys: 'uniform', mix: { hit: 1 } });
  expect(advice.outsider).toBeUndefined();
  expect(advice.absent).toEqual([{ label: 'cuckoo-branchless', why: 'not measured here' }]);
});

test("a user's table without counts is told how to get them", () => {
  const hint = (argument, compiler, counts) =>
    describeMissingCounts(
      makeResult([makeCase(steady(1), { table: 'mine', ...counts })], {
        tables: [{ name: 'mine', argument, compiler }],
      }),
    ).join();
  const probes = { mean: 1 };
  expect(hint('mine.c', 'gcc 12')).toContain('probes and cache lines of mine, call HB_PROBE_AT');
  expect(hint('mine.c', 'gcc 12', { probes })).toContain('in place of HB_PROBE()');
  expect(hint('mine.c', 'gcc 12', { probes, lines: { mean: 1 } })).toBe('');
  expect(hint('mine.mjs', null)).toContain('call probe()');
  expect(hint('mine.rs', 'rustc 1.80')).toContain('--simulate');
});

/** Close times on a machine that wanders, so that medians and ratios often disagree. Some cases are missing, and some have fewer rounds. */
function randomRun(random) {
  const some = (items) => items.filter((_, index) => index === 0 || random.below(3) > 0);
  const tables = some(Object.keys(TIMES).concat('tuned'));
  const rounds = [2, 7, 12][random.below(3)];
  const cases = some([2 ** 10, 2 ** 14, 2 ** 23]).flatMap((slots) =>
    some(['hit', 'miss', 'insert', 'delete']).flatMap((workload) => {
      const speeds = range(rounds).map(() => 1 + random.below(2) * random.fraction());
      return some(tables).map((table) => {
        const ns = 10 * (1 + random.below(4) ** 2 / 15);
        const times = speeds.slice(0, rounds - random.below(2)).map((speed) => noisy(random, ns * speed, 0.02));
        return makeCase(times, { table, workload, ...sized(slots) });
      });
    }),
  );
  return makeResult(cases, { machine, run: { reference: random.below(4) === 0 ? tables.at(-1) : null } });
}

const randomRuns = range(120).map((seed) => randomRun(new Random(seed, 'openings')));
const timeIn = ({ item }) => item?.nsPerOp.median ?? Number.POSITIVE_INFINITY;

test('the marks and the sentences of an opening agree with its figures', () => {
  const outcomes = new Set();
  for (const result of randomRuns) {
    const overview = buildOverview(result);
    const { rows } = describeTimesTable(overview.times, result);
    const columns = overview.times.places.flat();
    const statements = describeAnswers(overview, result);
    for (const [index, column] of columns.entries()) {
      const cells = rows.map(({ label, cells: all }) => ({ label, ...all[index] })).filter(({ item }) => item);
      const [lowest, next] = cells.toSorted((left, right) => timeIn(left) - timeIn(right));
      const marked = cells.filter(({ mark }) => mark);
      for (const cell of cells) expect(cell.text).toBe(formatNumber(timeIn(cell)));
      if (marked.length > 0) expect(marked).toContain(lowest);
      if (lowest.mark === '*') expect(timeIn(lowest)).toBeLessThan(timeIn(next));
      if (marked.length > 0) expect(marked.length === 1).toBe(lowest.mark === '*');
      if (lowest.mark === '=') expect(Math.max(...marked.map(timeIn))).toBeLessThanOrEqual(1.05 * timeIn(lowest));

      const { headline } = statements[overview.answers.findIndex((answer) => answer.column === column)] ?? {};
      if (!headline) continue;
      outcomes.add(column.outcome);
      const named = cells.filter(({ item }) => new RegExp(`${item.table}(?![\\w-])(?! \\(as)`).test(headline));
      if (marked.length <= 4) expect(named, headline).toEqual(marked.length > 0 ? marked : [lowest]);
      expect(/ fastest/.test(headline), headline).toBe(lowest.mark === '*');
    }
  }
  expect([...outcomes].sort()).toEqual(['alone', 'few-rounds', 'same', 'undecided', 'winner']);
});

test('the table that the advice names has the lowest time in its rows', () => {
  const said = randomRuns.flatMap((result) => {
    const advice = advise(result, { entries: 512, keyType: 'u32', keys: 'uniform', mix: { hit: 1 } });
    const [, used, lowest] = /^(?:Use (\S+)\.|(\S+) has the lowest)/.exec(describeAdvice(advice)) ?? [];
    const named = advice.rows.find(({ label }) => label === (used ?? lowest));
    return named ? { named: named.nsPerOp, lowest: Math.min(...advice.rows.map(({ nsPerOp }) => nsPerOp)) } : [];
  });
  expect(said.length).toBeGreaterThan(50);
  expect(said.filter(({ named, lowest }) => named !== lowest)).toEqual([]);
});

test('a table whose rounds are too few for an interval is never tied for fastest', () => {
  const near = [7, 7.4, 6.9, 7.2, 6.6, 7.1, 7.5, 6.5, 7];
  const cases = [
    makeCase(steady(7), { table: 'linear' }),
    makeCase(near, { table: 'double' }),
    makeCase(steady(59).slice(0, 4), { table: 'list' }),
  ];
  expect(screen(makeResult(cases))).not.toMatch(/\btied\b/);
});

test("a case that was not weighed takes its size from its own table's nearest, and not from the slots of ours", () => {
  const weighed = makeCase(steady(5), { table: 'wide', slots: 2 ** 12, entries: 2 ** 11, bytes: 2 ** 18 });
  const uncounted = makeCase(steady(5), { table: 'wide', slots: 2 ** 10, bytes: null });
  const { cases } = makeResult([makeCase(steady(5)), weighed, uncounted]);
  expect(estimateTableBytes(cases[2], cases)).toBe(2 ** 16);
});

test('the question leaves out a setting that applied to no case', () => {
  const cases = [makeCase(steady(5)), makeCase(steady(9), { freshMemory: true })];
  const [question] = screen(makeResult(cases, { run: { varied: ['freshMemory', 'grown'] } })).split('\n');
  expect(question).toBe('What is the effect of fresh memory on this machine?');
});

test('a sentence names its keys where another column is in the same cache', () => {
  const times = { uniform: [3.4, 3], 'high-bits': [100, 112] };
  const cases = Object.entries(times).flatMap(([keys, [linear, double]]) =>
    Object.entries({ linear, double }).map(([table, ns]) => makeCase(steady(ns), { table, keys })),
  );
  expect(screen(makeResult(cases, { machine }))).toContain(
    'In the L1 cache, on uniform keys, double finds keys fastest.',
  );
});

test('the table of times says how many cases it leaves out', () => {
  const cases = ['hit', 'miss', 'insert', 'delete'].flatMap((workload) =>
    [2 ** 14, 2 ** 23].map((slots) => makeCase(steady(5), { workload, ...sized(slots) })),
  );
  expect(screen(makeResult(cases, { machine }))).toContain('This table leaves out 2 cases');
  expect(screen(race())).not.toContain('This table leaves out');
});

test('the verdicts of ab give the two times', () => {
  const cases = [makeCase(steady(3), { table: 'old' }), makeCase(steady(6), { table: 'new' })];
  const changes = [{ id: cases[1].id, ratio: 2, verdict: 'slower', basis: 'paired' }];
  const result = makeResult(cases, { run: { pair: ['old', 'new'] }, changes, comparison: { threshold: 0.05 } });
  expect(endingText(result, {}, false)).toMatch(/ns, base → new\n.*slower +paired +3(?:\.00)? → 6(?:\.00)?\n/);
});
