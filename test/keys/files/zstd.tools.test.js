import { execFileSync } from 'node:child_process';
import { expect } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { readTrace } from '../../../src/keys/traces/read.ts';
import { scratch } from '../../support/command.js';
import { findProgram, needs } from '../../support/needs.js';

const read = (contents, hints = {}, name = 'log') => readTrace(scratch().write(name, contents), hints);

needs('zstd', findProgram('zstd'))('Zstandard may have a large window, several frames and skippable ones', async () => {
  const pack = (input, ...flags) => execFileSync('zstd', ['-c', ...flags], { input });
  const lines = (word) =>
    range(30_000)
      .map((key) => `${word},${key}\n`)
      .join('');
  const first = lines('set');
  const second = lines('get');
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

needs('zstd', findProgram('zstd'))('--first unpacks only the start of a frame', async () => {
  const lines = range(300_000).map((key) => `set,${Math.imul(key, key + 0x9e3779b9) >>> 0}\n`);
  const packed = execFileSync('zstd', ['-c', '--long=31'], { input: lines.join(''), maxBuffer: 2 ** 24 });
  const start = await read(lines.slice(0, 50_000).join(''));
  expect((await read(packed.subarray(0, -9), { first: 50_000 })).keysDigest).toBe(start.keysDigest);
  expect((await read(packed, { first: 400_000 })).summary.sets).toBe(300_000);
});
