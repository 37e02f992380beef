import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { patternSource } from '../../src/keys/patterns.ts';
import { dropPages, pageBytes } from '../../src/machine/pages.ts';
import { Workspace } from '../../src/shared-memory.ts';
import { kernelTable } from '../../src/tables/registry.ts';
import { ARENA_AT, kernelInstance } from '../../src/tables/wasm/kernel.ts';
import { workloadNamed } from '../../src/workloads/registry.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { ONCE, scratch } from '../support/command.js';
import { onLinux } from '../support/needs.js';
import { runCases } from '../support/runs.js';

test('a table that grew has the slots that growing gave it', async () => {
  const flags = ['--table', 'linear', '--entries', '1000', '--load', '0.1', '--workload', 'hit,insert'];
  const cases = await runCases({}, ...flags, '--grown');
  expect(cases.map(({ id, bytes }) => [id, bytes])).toEqual([
    ['linear/mix/u32/uniform/hit/n1000/0.1/grown', 2048 * 8],
    ['linear/mix/u32/uniform/insert/n1000/0.1', 16384 * 8],
  ]);
});

onLinux.each(['insert', 'grow', 'copy'])('in fresh memory, the timed call of %s pays for its pages', (name) => {
  const countFaults = (freshMemory) => {
    const workspace = new Workspace();
    const input = {
      slots: 2 ** 16,
      entries: 20_000,
      listLength: 1,
      freshMemory,
      workspace,
      random: new Random(1, 'queries'),
    };
    const workload = workloadNamed(name).prepare({ ...input, source: patternSource('uniform', 'u32', 1) });
    const start = workspace.reserve(0);
    const bytes = 2 ** 22;
    const table = kernelInstance(
      { table: kernelTable('linear'), hash: 'mix', keyType: 'u32', seed: 1, bytes },
      workspace,
    );
    table.release = () => dropPages(workspace.memory, start + ARENA_AT, start + bytes);
    const timer = new BatchTimer(table, workload, { freshMemory });
    const faults = [];
    const read = () => faults.push(process.resourceUsage().minorPageFault);
    for (const _ of range(5)) timer.runBatch({ start: read, stop: read });
    return Math.min(...range(5).map((batch) => faults[2 * batch + 1] - faults[2 * batch]));
  };
  const pages = 2 ** 18 / pageBytes();
  expect(countFaults(false)).toBeLessThan(pages / 2);
  expect(countFaults(true)).toBeGreaterThanOrEqual(pages);
});

test('copy stays linear, since the new table draws its own hash', async () => {
  const { data } = await scratch().json(
    'run',
    ...ONCE,
    '--table',
    'linear',
    '--workload',
    'grow,copy',
    '--entries',
    '20000',
  );
  const [grow, copy] = data.cases.map(({ probes }) => probes.mean);
  expect(copy / grow).toBeLessThan(1.2);
});
