import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { EVENT_GROUPS } from '../../../src/machine/perf-events.ts';
import { scratch } from '../../support/command.js';
import { makeCase, makeResult, night, steady } from '../../support/results.js';

const RELEASED_HEAD =
  'id,table,hash,keyType,keys,workload,slots,load,threads,status,reason,entries,bytes,peakBytes,realLoad,nsPerOp,nsPerOpLow,nsPerOpHigh,rounds,probes,probesMax,probesExpected,lines,buildNsPerEntry,draws,valueBytes,allocations,longestPauseNs,simulatedL1Misses,simulatedL2Misses,simulatedLastLevelMisses,simulatedMispredicts,simulatedInstructions,maps,grown,freshMemory,pressure,maxLoad,first,preload,opMap,mapColumn,concurrent,machine,reference,ratio,ratioLow,ratioHigh,verdict,commit';

const twoTables = (ns) => [
  makeCase(steady(10)),
  makeCase(steady(ns), { table: 'double', counters: { cycles: 4 * ns } }),
];
const FILES = {
  'a.json': makeResult(twoTables(20), { machine: { host: 'a' }, run: { pages: 'huge' } }),
  'b.json': makeResult(twoTables(30), {
    machine: { host: 'b', label: 'rack 2' },
    run: { startedAt: night(1), complete: false },
  }),
  'c.json': makeResult([makeCase([5]), makeCase([4], { pages: 'huge' })], { run: { pages: 'small,huge' } }),
};

test('several results are one CSV, whose rows say where, when and in which pages they were timed', async () => {
  const { stdout, stderr } = await scratch(FILES).hashbench('export', ...Object.keys(FILES), '--format', 'csv');
  expect(stdout.split('\n')[0]).toContain(`${RELEASED_HEAD},host,startedAt,pages,${EVENT_GROUPS.flat()}`);
  expect(Papa.parse(stdout.trim(), { header: true, dynamicTyping: { ratio: true } }).data).toMatchObject([
    { table: 'linear', host: 'a', startedAt: night(0), pages: 'huge', cycles: '' },
    { table: 'double', host: 'a', cycles: '80', ratio: expect.closeTo(2) },
    { table: 'linear', host: 'rack 2', startedAt: night(1), pages: 'small' },
    { table: 'double', host: 'rack 2', cycles: '120', ratio: expect.closeTo(3) },
    { host: '', pages: 'small' },
    { host: '', pages: 'huge' },
  ]);
  expect(stderr).toBe('Warning: b.json is incomplete.\n');
});

test("LaTeX names each run, takes a reference, and never gives a few rounds' range as an interval", async () => {
  const { hashbench } = scratch(FILES);
  const { stdout } = await hashbench('export', 'a.json', 'b.json', '--format', 'latex', '--reference', 'double');
  expect(stdout).toMatch(/a, A processor.*linear & 10 & 9\.93--10\.1 & 0\.50 .*rack 2.*incomplete.* 0\.33 /s);
  expect((await hashbench('export', 'c.json', '--format', 'latex')).stdout).toContain('linear & 5 & none');
});

test.each([
  ['a.json b.json --format bmf', 'holds one result'],
  ['a.json missing.json --format csv', 'missing.json'],
  ['a.json --format latex --chart overview', 'Give --format svg or csv'],
  ['a.json --format svh', 'Did you mean "svg"?'],
])('export %s is refused, and prints nothing', async (line, message) => {
  const ending = await scratch(FILES).hashbench('export', ...line.split(' '));
  expect(ending).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
});
