// What `history` says of simulated labs, each with one kind of trouble. scripts/trials/lab-trials.ts has the rates.
import { expect, test } from 'vitest';
import { commitOf, makeTemplate, simulateLab } from '../../../scripts/trials/lab-simulation.ts';
import { buildHistory } from '../../../src/analysis/history/history.ts';
import { historyText } from '../../../src/report/terminal/history.ts';

const template = makeTemplate(['hit']);

function morning(scenario) {
  const history = buildHistory(simulateLab({ template, nights: 16, noise: 0.01, ...scenario }), 0.05);
  const troubled = history.hosts.filter(({ state }) => state !== 'fine');
  return {
    ...history,
    states: Object.fromEntries(troubled.map(({ name, state }) => [name, state])),
    events: history.machines.flatMap(({ events }) => events),
    drifts: history.machines.flatMap(({ drifts }) => drifts),
    text: historyText(history, 'history.html', 0),
  };
}

const mineFrom =
  (first, ratio = 1.3) =>
  ({ night }, { table }) =>
    table === 'mine' && night >= first ? ratio : 1;
const CODE_STEP = { cause: 'code', commit: commitOf(8), tables: ['mine'], bisect: expect.stringContaining('mine.c') };
const failed = (item, status = 'failed') => ({ ...item, status, reason: 'it crashed', nsPerOp: null });

test('a host that stopped, one that slowed and one that was always slow are each named, worst first', () => {
  const { states, events, hosts, text } = morning({
    hosts: 6,
    slowness: ({ host, night }) => (host === 1 && night >= 8 ? 1.3 : 1) * (host === 2 ? 1.4 : 1),
    edit({ host, night }, { machine }) {
      if (host === 1 && night >= 8) Object.assign(machine, { os: 'Linux 6.8', memoryLatencyNs: 130 });
      return host !== 5 || night < 14;
    },
  });
  expect(states).toEqual({ node06: 'missing', node02: 'slower', node03: 'outlier' });
  expect(hosts[0].lastRun).toBe('2026-01-14T02:05:00.000Z');
  expect(events).toMatchObject([
    { cause: 'host', bisect: null, environment: ['OS: Linux 6.1 → Linux 6.8', 'memory latency: 90 ns → 130 ns'] },
  ]);
  expect(text).toMatch(
    /node06 is missing.*node02 is 1\.\d+x slower.*node03 is an outlier.*node02 +slower +\.{8}S{8}\n/s,
  );
  expect(text).not.toContain('c0ffee');
});

test("a step on every host is the code's, and is listed once", () => {
  const { attention, events } = morning({ hosts: 3, slowness: mineFrom(8) });
  expect(events).toMatchObject([CODE_STEP]);
  expect(attention).toMatchObject([{ ...CODE_STEP, hosts: ['node01', 'node02', 'node03'] }]);
});

test('many hosts show a step that one cannot', () => {
  const events = (hosts) => morning({ hosts, noise: 0.04, slowness: mineFrom(8, 1.1) }).events;
  expect(events(1)).toEqual([]);
  expect(events(12)).toMatchObject([CODE_STEP]);
});

test('a host that runs each commit two nights late has the same step', () => {
  const commitNight = ({ host, night }) => Math.max(night - 2 * host, 0);
  const { events } = morning({
    hosts: 2,
    slowness: (place, item) => mineFrom(8)({ night: commitNight(place) }, item),
    edit: (place, { run }) => Object.assign(run, { commit: commitOf(commitNight(place)) }),
  });
  expect(events).toMatchObject([CODE_STEP]);
});

test('two hosts 20% apart that take turns leave a step a step', () => {
  const { events, drifts } = morning({
    hosts: 2,
    slowness: (place, item) => mineFrom(8)(place, item) * (1 + 0.2 * place.host),
    edit: ({ host, night }) => night % 2 === host,
  });
  expect(events).toMatchObject([{ ...CODE_STEP, ratio: expect.closeTo(1.3, 1) }]);
  expect(drifts).toEqual([]);
});

test.each(['pace', 'slowness'])('a job that moves to a slower host blames no commit, by its %s', (field) => {
  const edit = ({ host, night }) => Number(night >= 8) === host;
  const { states, text } = morning({ hosts: 2, [field]: ({ host }) => 1 + 0.3 * host, edit });
  expect(states).toEqual({ node01: 'missing', node02: 'outlier' });
  expect(text).not.toContain('c0ffee');
});

test('one host whose calibration slowed with it blames no commit', () => {
  const { events } = morning({ hosts: 1, pace: ({ night }) => (night >= 8 ? 1.3 : 1) });
  expect(events).toMatchObject([{ cause: 'host', bisect: null }]);
});

test.each([
  ['memoryBytes', 2 ** 36, 'memory: 64 GiB → 32 GiB'],
  ['logicalCores', 8, 'logical cores: 8 → 4'],
])('a host that loses half of its %s keeps its series', (field, whole, words) => {
  const { states, events } = morning({
    hosts: 3,
    slowness: ({ host, night }) => (host === 0 && night >= 8 ? 1.3 : 1),
    edit: ({ host, night }, { machine }) => (machine[field] = host === 0 && night >= 8 ? whole / 2 : whole),
  });
  expect(states).toEqual({ node01: 'slower' });
  expect(events).toMatchObject([{ cause: 'host', environment: [words] }]);
});

test.each([
  ['new names', (night) => ({ host: `runner-${night}` })],
  ['one label', (night) => ({ host: `runner-${night}`, label: 'ci' })],
  ['no name', () => ({ host: null })],
  ['two kinds', (night) => ({ host: `runner-${night}`, cpu: `Model ${(night * 7) % 5 < 2}` })],
])('a pool of runners with %s is one series, without their pace', (_, machineOf) => {
  const pool = {
    hosts: 1,
    pace: ({ night }) => ((night * 7) % 5 < 2 ? 1.26 : 1),
    edit: ({ night }, { machine }) => Object.assign(machine, machineOf(night)),
  };
  expect(morning(pool)).toMatchObject({ hosts: [{ state: 'fine' }], machines: [{ of: 'pool' }], attention: [] });
  expect(morning({ ...pool, slowness: mineFrom(8) }).events).toMatchObject([CODE_STEP]);
});

test('hosts that have just joined a lab are no pool', () => {
  const { hosts, states } = morning({ hosts: 5, edit: ({ host, night }) => host < 2 || night >= 11 + host });
  expect(hosts).toHaveLength(5);
  expect(states).toEqual({});
});

test('two slow nights are not yet confirmed, and one that has passed is nothing', () => {
  const { states, text, events } = morning({ hosts: 1, slowness: mineFrom(14, 2) });
  expect(states).toEqual({ node01: 'slower' });
  expect(events).toEqual([]);
  expect(text).toContain('in the last 2 runs, not yet confirmed');
  expect(text).not.toContain('No change point');
  expect(morning({ hosts: 1, slowness: ({ night }) => (night === 14 ? 2 : 1) }).attention).toEqual([]);
});

test.each([
  ['failed', 'failing', 'node01 is failing: cuckoo failed in the last 6 runs'],
  ['infeasible', 'fine', 'node01 is no longer timing 2 cases of cuckoo in the last 6 runs'],
])('a table that is %s for six nights is named', (status, state, words) => {
  const { hosts, text } = morning({
    hosts: 1,
    edit({ night }, result) {
      result.cases = result.cases.map((item) => (night >= 10 && item.table === 'cuckoo' ? failed(item, status) : item));
    },
  });
  expect(hosts).toMatchObject([{ state }]);
  expect(text).toContain(words);
  expect(text).not.toContain('No change point');
});

test('a host is fine again once it is mended, and once a step of the code is a month old', () => {
  const mended = morning({
    hosts: 3,
    slowness: ({ host, night }) => (host === 0 && night >= 6 && night < 12 ? 1.3 : 1),
  });
  expect(mended.attention).toEqual([]);
  expect(mended.text).toContain('......SSSSSS....');
  expect(morning({ hosts: 1, nights: 40, slowness: mineFrom(8) })).toMatchObject({
    attention: [],
    events: [CODE_STEP],
  });
});

test.each([
  ['on both sides of midnight', (host) => 23.5 + host / 2],
  ['at all hours', (host) => 6 * host],
])('with runs that start %s, only the host that did not run is missing', (_, hourOf) => {
  const statesWithout = (absent) =>
    morning({
      hosts: 4,
      nights: 5,
      edit({ host, night }, { run }) {
        run.startedAt = new Date(Date.UTC(2026, 0, 1 + night) + hourOf(host) * 3_600_000).toISOString();
        return host !== absent || night < 4;
      },
    }).states;
  expect(statesWithout(undefined)).toEqual({});
  expect(statesWithout(2)).toEqual({ node03: 'missing' });
});

test('a run by hand in the afternoon makes no host missing', () => {
  const runs = [...simulateLab({ template, hosts: 3, nights: 8 })];
  const byHand = { ...runs[0], run: { ...runs[0].run, startedAt: '2026-01-08T17:00:00.000Z' } };
  expect(buildHistory([...runs, byHand], 0.05).attention).toEqual([]);
});

test.each([1, 3])("a faster built-in table is hashbench's change, as %i hosts are upgraded one by one", (hosts) => {
  const isUpgraded = ({ host, night }) => night >= 6 + 5 * host;
  const { attention, events, text } = morning({
    hosts,
    slowness: (place, { table }) => (table === 'double' && isUpgraded(place) ? 0.7 : 1),
    edit: (place, result) => (result.kernels = { ...result.kernels, 'double.u32': String(isUpgraded(place)) }),
  });
  expect(attention).toEqual([]);
  expect(events).toMatchObject(Array(Math.min(hosts, 2)).fill({ cause: 'hashbench', tables: ['double'] }));
  expect(text).not.toContain('c0ffee');
});

test('two families of one processor have two headings', () => {
  const edit = ({ host }, { machine }) => (machine.cpuModel = `family ${25 + host}`);
  expect(morning({ hosts: 2, nights: 1, edit }).machines.map(({ machine }) => machine)).toEqual([
    'A processor, family 25, 8 CPUs',
    'A processor, family 26, 8 CPUs',
  ]);
});

test('a step of all hosts that is below the threshold is blamed on none of them', () => {
  const lab = { hosts: 16, nights: 20, noise: 0.02, slowness: mineFrom(12, 1.04) };
  for (const seed of [1, 2, 3]) expect(morning({ ...lab, seed }).attention).toEqual([]);
});

test('the one host that a step of the code spared is not slower', () => {
  const slowness = (place, item) => (place.host > 0 ? mineFrom(8)(place, item) : 1);
  const { states, events } = morning({ hosts: 7, slowness });
  expect(events).toMatchObject([CODE_STEP]);
  expect(states).toMatchObject({ node01: 'outlier', node02: 'slower' });
});

test("a step in which a built-in table moved most still has the command for the user's table", () => {
  const slowness = (place, item) => (place.night >= 8 ? 1.4 : 1) * mineFrom(8, 0.85)(place, item);
  expect(morning({ hosts: 2, slowness }).events).toMatchObject([{ bisect: CODE_STEP.bisect }]);
});

test('a host that is given a label keeps its series', () => {
  const { states, hosts } = morning({
    hosts: 2,
    slowness: ({ host, night }) => (host === 0 && night >= 8 ? 1.3 : 1),
    edit: ({ host, night }, { machine }) => (machine.label = night >= 8 ? `rack ${host}` : undefined),
  });
  expect(hosts).toHaveLength(2);
  expect(states).toEqual({ 'rack 0': 'slower' });
});

test('a lab that has run four nights shows two slow ones', () => {
  expect(morning({ hosts: 3, nights: 4, slowness: mineFrom(2, 2) }).attention).toMatchObject([
    { type: 'unconfirmed', cause: 'code' },
  ]);
});

test('what cannot be judged is named: an erratic host, a table that is no longer run, and hosts without names', () => {
  const { text } = morning({
    hosts: 4,
    slowness: ({ host, night }) => (host === 1 && night % 2 === 0 ? 1.5 : 1),
    edit: ({ night }, result) => (result.cases = result.cases.filter(({ table }) => night < 12 || table !== 'mine')),
  });
  expect(text).toContain('The runs of node02 vary far more');
  expect(text).toContain('did not time 2 cases of mine');
  expect(morning({ hosts: 2, edit: (_, { machine }) => (machine.host = null) }).text).toContain('--label');
});

test('a 15% step of one host in 16 is named on its third night in 19 labs of 20, and no other host is', () => {
  const lab = { template: { ...template, cases: template.cases.slice(0, 1) }, hosts: 16, nights: 10, noise: 0.02 };
  const slowness = ({ host, night }) => (host === 0 && night >= 7 ? 1.15 : 1);
  const named = Array.from({ length: 40 }, (_, seed) => morning({ ...lab, slowness, seed }).states);
  expect(named.filter((states) => states.node01 === 'slower').length).toBeGreaterThanOrEqual(38);
  expect(named.flatMap(Object.keys).filter((name) => name !== 'node01')).toEqual([]);
});

test("a step of the code is still the code's when one host stays on the last good commit", () => {
  const { states, events } = morning({
    hosts: 4,
    slowness: (place, item) => (place.host > 0 ? mineFrom(8)(place, item) : 1),
    edit: ({ host, night }, { run }) => Object.assign(run, { commit: commitOf(host > 0 ? night : Math.min(night, 7)) }),
  });
  expect(events).toMatchObject([CODE_STEP]);
  expect(states).toEqual({ node02: 'slower', node03: 'slower', node04: 'slower' });
});

test('a host that stays on one commit, and slows there, is named', () => {
  const { states } = morning({
    hosts: 4,
    slowness: ({ host, night }) => (host === 0 && night >= 12 ? 1.3 : 1),
    edit: ({ host, night }, { run }) => Object.assign(run, { commit: commitOf(host > 0 ? night : Math.min(night, 7)) }),
  });
  expect(states).toEqual({ node01: 'slower' });
});

test("a step on just the hosts that got a new OS is not the code's, though only one host was spared", () => {
  const isUpgraded = ({ host, night }) => host > 0 && night >= 10;
  const { attention, text } = morning({
    hosts: 8,
    slowness: (place) => (isUpgraded(place) ? 1.25 : 1),
    edit: (place, { machine }) => (machine.os = isUpgraded(place) ? 'Linux 6.8' : 'Linux 6.1'),
  });
  expect(attention).toMatchObject([
    { cause: 'host', environment: ['OS: Linux 6.1 → Linux 6.8'] },
    { type: 'outlier', hosts: ['node01'], ratio: expect.closeTo(0.8, 1) },
  ]);
  expect(text).not.toContain('c0ffee');
});

test.each([
  [[7, 9, 10, 12, 14, 15], 'slower', 'in 6 of the last 9 runs'],
  [[8, 10, 12, 14], 'fine', 'in 4 of the last 8 runs'],
])('a slowdown on nights %j is named as intermittent', (slowNights, state, words) => {
  const slowness = ({ night }, { table }) => (table === 'double' && slowNights.includes(night) ? 2 : 1);
  const { attention, hosts, text } = morning({ hosts: 1, slowness });
  expect(attention).toMatchObject([{ type: 'intermittent', tables: ['double'], ratio: expect.closeTo(2, 1) }]);
  expect(hosts[0].state).toBe(state);
  expect(hosts[0].nights.flatMap((each, night) => (each === 'slower' ? night : []))).toEqual(slowNights);
  expect(text).toContain(words);
});

test('an intermittent slowdown that has stopped needs no attention', () => {
  expect(morning({ hosts: 1, slowness: ({ night }) => ([5, 8, 11].includes(night) ? 2 : 1) }).attention).toEqual([]);
});

test.each([
  [1.5, { node01: 'slower' }],
  [0.8, {}],
])('a host that takes %d times as long on a new processor is set against its old one', (ratio, named) => {
  const isMoved = ({ host, night }) => host === 0 && night >= 10;
  const { states, text } = morning({
    hosts: 3,
    slowness: (place) => (isMoved(place) ? ratio : 1),
    edit: (place, { machine }) => (machine.cpuModel = isMoved(place) ? 'family 25' : 'family 26'),
  });
  expect(states).toEqual(named);
  expect(text.includes('The hardware changed: CPU model: family 26 → family 25.')).toBe(ratio > 1);
});

test.each([
  [0.75, { node01: 'outlier' }],
  [2, {}],
])('a slow host with %d times the memory of the others is compared with them only if it has less', (share, named) => {
  const edit = ({ host }, { machine }) => (machine.memoryBytes = 2 ** 36 * (host === 0 ? share : 1));
  expect(morning({ hosts: 4, slowness: ({ host }) => (host === 0 ? 1.4 : 1), edit }).states).toEqual(named);
});

test.each([
  ['linear', 'failing'],
  ['cuckoo', 'fine'],
])('after cuckoo failed in the night, a run of %s by hand leaves the host %s', (table, state) => {
  const runs = [...simulateLab({ template, hosts: 1, nights: 8 })];
  const last = runs.at(-1);
  const run = { ...last.run, startedAt: '2026-01-08T09:00:00.000Z' };
  const byHand = { ...last, run, cases: last.cases.filter((item) => item.table === table) };
  last.cases = last.cases.map((item) => (item.table === 'cuckoo' ? failed(item) : item));
  expect(buildHistory([...runs, byHand], 0.05).hosts).toMatchObject([{ state }]);
});

test('the morning gives what is left of a slowdown', () => {
  const partly = (place, item) => mineFrom(5, 1.6)(place, item) * mineFrom(11, 1.3 / 1.6)(place, item);
  expect(morning({ hosts: 3, slowness: partly }).attention).toMatchObject([{ ratio: expect.closeTo(1.3, 1) }]);
  const mendedTonight = ({ host, night }) => (host === 0 && night >= 6 && night < 15 ? 1.4 : 1);
  expect(morning({ hosts: 4, slowness: mendedTonight }).attention).toEqual([]);
});

test('a lab that was rolled back to a good commit is not slower', () => {
  const commitNight = ({ night }) => (night >= 13 ? 7 : night);
  const runs = simulateLab({
    template,
    hosts: 3,
    nights: 16,
    slowness: (place, item) => mineFrom(8)({ night: commitNight(place) }, item),
    edit: (place, { run }) => Object.assign(run, { commit: commitOf(commitNight(place)) }),
  });
  const ranks = (commits) => new Map(commits.map((commit) => [commit, Number(commit.slice(6))]));
  const { attention, machines } = buildHistory(runs, 0.05, ranks);
  expect(machines[0].events).toMatchObject([CODE_STEP]);
  expect(attention).toEqual([]);
});

test('a run from the future is named and skipped, unless the whole lab is there', () => {
  const runs = [...simulateLab({ template, hosts: 3, nights: 8 })];
  const read = (now) => buildHistory(runs, 0.05, undefined, Date.parse(now));
  expect(read('2025-01-01').skipped).toEqual([]);
  runs[0].run.startedAt = '2036-01-01T02:00:00.000Z';
  expect(read('2026-01-08')).toMatchObject({ attention: [], skipped: [expect.stringMatching(/node01 is dated 2036/)] });
});
