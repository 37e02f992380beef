import { expect, test } from 'vitest';
import { TINY } from '../support/command.js';
import { lab } from '../support/lab.js';

const crashingAt = (condition) => `const v8 = require('node:v8'), set = v8.setFlagsFromString;
  v8.setFlagsFromString = (flag) => (${condition} ? process.kill(process.pid, 'SIGTRAP') : set(flag));
  require('node:module').syncBuiltinESMExports();`;

test('a V8 that crashes under a flag gets plainer ones, with a warning', async () => {
  const { run, variables } = lab({ 'v8.cjs': crashingAt("flag === '--no-wasm-stack-checks'") });
  const usual = (await run()).data.run.v8Flags;
  variables.NODE_OPTIONS = '--require ./v8.cjs';
  const { code, data } = await run();
  expect(code).toBe(0);
  expect(data.run.v8Flags).toEqual(usual.slice(0, usual.indexOf('--no-wasm-stack-checks')));
  expect(data.run.warnings[0]).toMatch(/did not run under the usual V8 flags.*SIGTRAP/);
});

test('a Node on which no kernel runs is named, once', async () => {
  const { hashbench, variables } = lab({
    'none.cjs': 'WebAssembly.Instance = function () { throw new Error("no"); };',
  });
  variables.NODE_OPTIONS = '--require ./none.cjs';
  const { code, stderr } = await hashbench('run', ...TINY);
  expect(code).toBe(2);
  expect(stderr.split('\n').slice(1)).toEqual([expect.stringContaining(`on Node ${process.versions.node}`), '']);
});
