import { expect } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { scratch, TINY } from '../support/command.js';
import { withCompiler } from '../support/needs.js';

withCompiler('the examples do every workload', async () => {
  const tables = ['table.ts', 'map.cpp', 'lists.c'].map((name) => packagePath('examples', name));
  const { data } = await scratch().json(
    'run',
    ...TINY,
    ...tables.flatMap((table) => ['--table', table]),
    '--workload',
    'hit,miss,chain,insert,delete,churn,iterate,mixed',
  );
  expect(data.cases).toMatchObject(Array(24).fill({ status: 'ok' }));
});
