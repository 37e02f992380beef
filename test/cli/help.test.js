import { expect, test } from 'vitest';
import { scratch } from '../support/command.js';

test('every command has examples', async () => {
  const { hashbench } = scratch();
  for (const name of [
    'run',
    'show',
    'list',
    'machine',
    'report',
    'ab',
    'compare',
    'history',
    'merge',
    'export',
    'init',
  ])
    expect((await hashbench(name, '--help')).stdout).toContain(`Examples:\n  hashbench ${name}`);
});
