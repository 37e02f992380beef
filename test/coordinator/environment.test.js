import { expect, test } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { roundEnvironment } from '../../src/coordinator/processes/environment.ts';
import { execute, scratch, TINY } from '../support/command.js';
import { onLinux } from '../support/needs.js';
import { FAST } from '../support/sources.js';

test('profilers and V8 flags stay out of the workers, and what stays in is named', async () => {
  const { env, warnings } = roundEnvironment({
    NODE_OPTIONS: '--inspect=0 -r "./a b.js" --max_semi_space_size 4',
    LD_PRELOAD: 'x.so',
  });
  expect(env.NODE_OPTIONS).toBe('-r "./a b.js"');
  expect(warnings).toEqual([
    expect.stringMatching(/--inspect.*--max-semi-space-size/),
    expect.stringMatching(/-r in.*LD_PRELOAD/),
  ]);
  const table = `if (process.env.NODE_V8_COVERAGE || process.env.NODE_OPTIONS) throw new Error('inherited'); ${FAST}`;
  const { json } = scratch({ 't.mjs': table }, (path) => ({
    NODE_V8_COVERAGE: path('coverage'),
    NODE_OPTIONS: '--jitless',
  }));
  const { code, data } = await json('run', ...TINY, '--table', 't.mjs');
  expect(code).toBe(0);
  expect(String(data.run.warnings)).toEqual(expect.stringMatching(/--jitless.*NODE_V8_COVERAGE/));
  const program = "import { createTable } from 'hashbench'; createTable()";
  const { stderr } = await execute(process.execPath, ['--jitless', '--input-type=module', '-e', program], {
    cwd: packagePath(),
  });
  expect(stderr).toContain('which --jitless turns off');
});

onLinux('a limit on address space does not stop a run', async () => {
  const { code, stderr } = await scratch().shell(`ulimit -v 8000000; "$NODE" "$MAIN" run ${TINY.join(' ')}`);
  expect(code).toBe(0);
  expect(stderr).toEqual(expect.stringContaining('the kernels check bounds'));
});
