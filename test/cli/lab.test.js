// The commands on a lab's folder of stored results.
import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeTemplate, simulateLab } from '../../scripts/trials/lab-simulation.ts';
import { scratch } from '../support/command.js';

const template = makeTemplate(['hit', 'miss']);
const pathOf = ({ machine, run }) => `lab/${machine.host}/${run.startedAt.slice(0, 10)}/result.json`;

function labOf(scenario, more = {}) {
  const runs = [...simulateLab({ template, noise: 0.005, ...scenario })];
  return scratch({ ...Object.fromEntries(runs.map((result) => [pathOf(result), result])), ...more });
}

test('history exits 1 only under --strict, and only if a host is not fine', async () => {
  const sound = labOf({ hosts: 2, nights: 2 });
  expect((await sound.hashbench('history', 'lab', '--strict')).code).toBe(0);
  const edit = ({ host, night }, result) => {
    result.run.complete = host === 0 || night === 0;
    result.machine.label = `rack ${host}`;
  };
  const stopped = labOf({ hosts: 2, nights: 2, edit });
  const { code, data } = await stopped.json('history', 'lab');
  expect(code).toBe(0);
  expect(data.hosts).toMatchObject([
    { name: 'rack 1', state: 'failing', lastRun: '2026-01-02T02:01:00.000Z' },
    { name: 'rack 0', state: 'fine' },
  ]);
  expect((await stopped.hashbench('history', 'lab', '--strict')).code).toBe(1);
});

test('compare judges a steady slow host by its own runs, and a new host by the others', async () => {
  const slowness = ({ host }) => (host >= 3 ? 1.4 : 1);
  const { json } = labOf({ hosts: 5, nights: 5, slowness, edit: ({ host, night }) => host < 4 || night === 4 });
  const own = await json('compare', 'lab', 'lab/node04/2026-01-05');
  expect(own.code).toBe(0);
  expect(Math.max(...own.data.changes.map(({ ratio }) => ratio))).toBeLessThan(1.05);
  expect((await json('compare', 'lab', 'lab/node05/2026-01-05')).stderr).toContain('no recent run of node05');
});

test('compare and report put a faster built-in table down to hashbench', async () => {
  const { hashbench, json } = labOf({
    hosts: 1,
    nights: 6,
    slowness: ({ night }, { table }) => (night === 5 && table === 'double' ? 0.6 : 1),
    edit: ({ night }, result) => (result.kernels = { ...result.kernels, 'double.u32': `${night === 5}` }),
  });
  const { changes, comparison } = (await json('compare', 'lab', 'lab/node01/2026-01-06')).data;
  expect(changes.filter(({ verdict }) => verdict === 'faster')).toMatchObject(
    Array(4).fill({ reason: "hashbench changed this built-in table's code" }),
  );
  expect(comparison.notes).toContain("Changed: hashbench's own code for double.");
  const { stdout } = await hashbench('report', 'lab/node01/2026-01-05', 'lab/node01/2026-01-06');
  expect(stdout).toMatch(/hashbench changed its own code for double.*double is 1\.6\dx faster.*about as fast as A/s);
});

test('report groups a lab by kind, names its outliers, and skips a damaged result', async () => {
  const { json } = labOf(
    {
      hosts: 30,
      nights: 1,
      noise: 0.02,
      slowness: ({ host }, { slots }) => (host >= 20 ? 0.7 : 1) * (host === 25 && slots > 2 ** 12 ? 1.4 : 1),
      edit: ({ host }, { machine }) =>
        Object.assign(machine, {
          cpuModel: host < 20 ? 'family 25' : 'family 26',
          memoryLatencyNs: host === 25 ? 150 : 90,
        }),
    },
    { 'lab/node31/cut/result.json': '{"sch' },
  );
  const { code, data, stderr } = await json('report', 'lab');
  expect(code).toBe(0);
  expect(stderr).toContain('node31/cut/result.json');
  expect(data.findings.slice(0, 3)).toEqual([
    expect.stringMatching(/^node26 is an outlier: 1\.[34]\dx slower .* 8 of 16 cases.*memory latency: 90 ns → 150 ns/),
    expect.stringContaining('family 25, 8 CPUs: 20 hosts, with no outlier'),
    expect.stringContaining('family 26, 8 CPUs: 10 hosts, with 1 outlier'),
  ]);
  expect(data.findings).toContainEqual(expect.stringMatching(/^B is 1\.4\dx faster than A overall\./));
});

test('report refuses a comparison of two results when one is damaged', async () => {
  const { code, stderr } = await labOf({ hosts: 1, nights: 1 }, { 'cut.json': '{"sch' }).hashbench(
    'report',
    'lab',
    'cut.json',
  );
  expect(code).toBe(2);
  expect(stderr).toContain('cut.json is not a hashbench result');
});

test('a link to the latest run does not count it twice', async () => {
  const { json, path } = labOf({ hosts: 1, nights: 2 });
  symlinkSync(path('lab/node01/2026-01-02'), path('lab/node01/latest'), 'junction');
  expect((await json('history', 'lab')).data.machines[0].runs).toHaveLength(2);
});
