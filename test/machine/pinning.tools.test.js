import { availableParallelism } from 'node:os';
import { expect } from 'vitest';
import { scratch, TINY } from '../support/command.js';
import { findProgram, needs } from '../support/needs.js';

needs('taskset', findProgram('taskset'))('on one allowed core there is one worker', async () => {
  const cpu = availableParallelism() - 1;
  const { stdout } = await scratch().shell(
    `taskset -c ${cpu} "$NODE" "$MAIN" run ${TINY.join(' ')} --workload hit,miss --json`,
  );
  expect(JSON.parse(stdout).run).toMatchObject({ workers: 1, cpus: [cpu] });
});
