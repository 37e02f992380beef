// Real runs of one round, and what became of their cases.
import { expect } from 'vitest';
import { ONCE, scratch } from './command.js';

export const ON_MAPS = 'hit,miss,hit-or-miss,zipf,insert,grow,delete,iterate';

export const runCases = async (files, ...flags) => (await scratch(files).json('run', ...ONCE, ...flags)).data.cases;

export const unfinished = (cases) =>
  cases.filter(({ status }) => status !== 'ok').map(({ id, reason }) => `${id}: ${reason}`);

export const outcomes = ({ cases }) =>
  Object.fromEntries(cases.map(({ table, status, reason }) => [table, reason ?? status]));

export async function expectSet(name, source) {
  const workloads = ['hit', 'miss', 'insert', 'grow', 'delete', 'churn', 'iterate', 'clear'];
  const cases = await runCases(
    { [name]: source },
    '--table',
    name,
    '--entries',
    '900',
    '--workload',
    `${workloads},chain`,
  );
  expect(cases).toMatchObject([
    ...workloads.map((workload) => ({ workload, status: 'ok', isSet: true })),
    { status: 'infeasible', reason: expect.stringContaining('needs values') },
  ]);
}
