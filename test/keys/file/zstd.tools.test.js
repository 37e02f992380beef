import { execFileSync } from 'node:child_process';
import { expect } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { readTrace } from '../../../src/keys/file/trace/read.ts';
import { scratch } from '../../support/command.js';
import { locate, needs } from '../../support/needs.js';

const read = (contents, hints = {}, name = 'log') => readTrace(scratch().write(name, contents), hints);

needs('zstd', locate('zstd'))('Zstandard may have a large window, several frames and skippable ones', async () => {
  const pack = (input, ...flags) => execFileSync('zstd', ['-c', ...flags], { input });
  const [first, second] = ['set', 'get'].map((word) =>
    range(30_000)
      .map((key) => `${word},${key}\n`)
      .join(''),
  );
  const packed = Buffer.concat([
    Buffer.from('502a4d1801000000ff', 'hex'),
    pack(first, '--long=31'),
    pack(''),
    pack(second, '--no-check', `--stream-size=${second.length}`),
  ]);
  expect((await read(packed)).summary).toMatchObject({ operations: 60_000, hits: 30_000 });
  await expect(read(packed.subarray(0, -9))).rejects.toThrow(/cut short/);
  packed[2000] ^= 1;
  await expect(read(packed)).rejects.toThrow(/damaged/);
});
