import { expect } from 'vitest';
import { withCompiler, withRust } from '../support/needs.js';
import { ON_MAPS, runCases, unfinished } from '../support/runs.js';

const NEW_WORKLOADS = 'delete-miss,replace,clear,iterate-sparse';

withCompiler('many maps run in C and C++, and a tiny map has only its own bytes', async () => {
  const many = await runCases({}, '--table', 'c-linear,std', '--maps', '300', '--entries', '8', '--workload', ON_MAPS);
  expect(unfinished(many)).toEqual([]);
  const tiny = await runCases({}, '--table', 'std', '--entries', '1,3,8');
  for (const [index, maxBytes] of [128, 192, 416].entries()) expect(tiny[index].bytes).toBeLessThanOrEqual(maxBytes);
});

withRust('many maps and the new workloads run in Rust', async () => {
  expect(
    unfinished(await runCases({}, '--table', 'rust', '--maps', '300', '--entries', '8', '--workload', ON_MAPS)),
  ).toEqual([]);
  expect(unfinished(await runCases({}, '--table', 'rust', '--entries', '900', '--workload', NEW_WORKLOADS))).toEqual(
    [],
  );
});
