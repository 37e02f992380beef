import { expect, test } from 'vitest';
import { execute } from '../../support/command.js';
import { importing } from '../../support/importing.js';

test("a kernel never runs in V8's baseline compiler", async () => {
  const source = `const [{ compileWithOptimiser }, { openTools }, { Workspace }] = [${['src/common/node/v8.ts', 'src/tables/wasm/tools.ts', 'src/shared-memory.ts'].map(importing)}];
    if (process.argv[1]) compileWithOptimiser();
    const { writeUdb3Keys } = openTools(new Workspace().memory);
    writeUdb3Keys(64, 1);
    console.log(%IsLiftoffFunction(writeUdb3Keys));`;
  const isBaseline = async (...words) =>
    (
      await execute(process.execPath, ['--allow-natives-syntax', '--input-type=module', '-e', source, ...words])
    ).stdout.trim();
  expect(await isBaseline()).toBe('true');
  expect(await isBaseline('set')).toBe('false');
});
