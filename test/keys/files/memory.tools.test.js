// A file that is too large for the memory that the shell allows.
import { expect, test } from 'vitest';
import { scratch } from '../../support/command.js';

const onLinux = test.runIf(process.platform === 'linux');

onLinux.each([
  ['a trace on standard input', '-v 1500000', `yes 'get,17' | head -c 1500M | "$NODE" "$MAIN" run --trace -`],
  ['many keys', '-d 400000', 'seq 30000000 | "$NODE" "$MAIN" run --keys -'],
  ['a compressed file', '-d 400000', 'yes 17 | head -c 250M | gzip -1 | "$NODE" "$MAIN" run --keys -'],
])('%s names the lack of memory, under ulimit %s', async (_, limit, command) => {
  const { code, stderr } = await scratch().shell(`ulimit ${limit}; ${command}`);
  expect(stderr).toContain(`There is not enough memory: "ulimit ${limit.slice(0, 2)}" allows`);
  expect(code).toBe(2);
});
