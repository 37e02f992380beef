import { describe, expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { readTrace } from '../../src/keys/traces/read.ts';
import { javascriptInstance, loadJavascriptTable } from '../../src/tables/javascript/instance.ts';
import { KERNEL_TABLES } from '../../src/tables/registry.ts';
import { BatchTimer } from '../../workers/worker/batch-timer.ts';
import { scratch } from '../support/command.js';
import { LOG_HEADING, logOfLives } from '../support/lives.js';
import { spellTrace } from '../support/spell-trace.js';
import { kernelFor, prepareWorkload, workspace } from '../support/tables.js';

const SIZE = { slots: 2 ** 15, entries: 10_000, workload: 'trace' };
const DYNAMIC = KERNEL_TABLES.filter(({ kind }) => kind !== 'static');

const read = (text) => readTrace(scratch({ 'log.csv': text }).path('log.csv'), {});
const logOf = (...lines) => `${LOG_HEADING}${lines.flat().join('\n')}\n`;
const sets = (count) => range(count).map((key) => `set,${key},0`);

function replay(table, prepared) {
  const timer = new BatchTimer(table, prepared);
  timer.runBatch();
  timer.audit();
}

describe('reading', () => {
  test.each([1, 2, 3])("the hits and the most live keys are the program's, for seed %i", async (seed) => {
    const { text, hits, mostLive } = logOfLives(seed);
    expect((await read(text)).summary).toMatchObject({ hits, mostLive });
  });

  test('a copy into a map that has been used is an assignment', async () => {
    const file = await read(logOf('set,7,a', 'copy,a,b', 'copy,a,b', 'drop,,b', 'copy,a,b', 'shrink,,b'));
    expect(spellTrace(file)).toBe('set 7; copy 0 @1; assign 0 @1; drop @1; copy 0 @1; shrink 0 @1');
    expect(file.summary).toMatchObject({ drops: 1, copies: 3, shrinks: 1, mostLive: 2 });
  });

  test("an earlier logger's trace has the steps and the digest that its release gave it", async () => {
    const file = await read('op,key,map\n# c++\nset,1,0\nfirst,1,0\niterate,,0\nset,1,1\nclear,,1\nget,1,0\n');
    expect(spellTrace(file)).toBe('set 1; iterate; set 1 @1; clear @1; get 1');
    expect(file.keysDigest).toBe('e71b8724dfa257d33770f8e0c70bd0df1a14fd9fc38d50b7a4641233bc3f4cdb');
  });

  test('a long chain of copies is followed', async () => {
    const chain = range(30_000).map((step) => `copy,${step % 2},${1 - (step % 2)}`);
    expect((await read(logOf('set,7,0', chain, 'get,7,0'))).summary.hits).toBe(1);
  });

  test.each([
    ['copy,,1', /line 5.*names no original/],
    ['copy,1,1', /line 5.*copied from itself/],
    ['shrink,-1,0', /line 5.*not a number of slots/],
  ])('%s is refused', async (line, message) => {
    await expect(read(logOf('set,7,0', line))).rejects.toThrow(message);
  });

  test.each([
    ['# lives\n', { drops: 69, clears: 0 }],
    ['', { drops: 0, clears: 69 }],
  ])("JavaScript's maps end with their last operation, under the heading %j", async (remark, counts) => {
    const lines = range(70).map((map) => `set,${map},${map}\n`);
    const file = await read(`op,key,map\n# javascript 1 1\n${remark}${lines.join('')}`);
    expect(file.summary).toMatchObject({ ...counts, maps: 1 });
  });
});

describe.each(['u32', 'u64', 'string'])('with %s keys', (keyType) => {
  const kernels = DYNAMIC.filter(({ keyTypes }) => keyTypes.includes(keyType));
  async function bytesAfter(...lines) {
    const { trace } = await read(logOf(...lines));
    const prepared = prepareWorkload({ ...SIZE, keyType, keys: 'dense', trace });
    return kernels.map(({ name }) => {
      const table = kernelFor(name, { ...SIZE, keyType });
      new BatchTimer(table, prepared).runBatch();
      return table.footprint().bytes;
    });
  }

  test('every kernel replays drop, copy and shrink', async () => {
    const { trace } = await read(logOfLives(1).text);
    const prepared = prepareWorkload({ ...SIZE, keyType, keys: 'dense', trace });
    for (const { name } of kernels)
      expect(() => replay(kernelFor(name, { ...SIZE, keyType }), prepared), name).not.toThrow();
  });

  test('a kernel gives back all its memory at a drop, and its spare slots at a shrink', async () => {
    const deletes = range(2990).map((key) => `delete,${key + 10},0`);
    const empty = await bytesAfter('get,1,0', 'get,1,1');
    const full = await bytesAfter(sets(3000));
    const shrunk = await bytesAfter(sets(3000), deletes, 'shrink,0,0');
    expect(await bytesAfter(sets(3000), 'copy,0,1', 'drop,,0', 'drop,,1')).toEqual(empty);
    for (const [index, { name }] of kernels.entries())
      if (name !== 'direct') expect(shrunk[index], name).toBeLessThan(full[index] / 10);
  });
});

class Plain {
  #map = new Map();
  get = (key) => this.#map.get(key);
  set = (key, value) => this.#map.set(key, value);
  delete = (key) => this.#map.delete(key);
  [Symbol.iterator] = () => this.#map.entries();
  get size() {
    return this.#map.size;
  }
}

async function replayOn(Kind) {
  const { trace } = await read(logOfLives(2).text);
  const prepared = prepareWorkload({ ...SIZE, trace });
  const loaded = await loadJavascriptTable({ create: () => new Kind() }, 'u32');
  replay(javascriptInstance(loaded, 'u32', workspace), prepared);
}

test.each([Map, Set, Plain])('a JavaScript table replays them', async (Kind) => {
  await expect(replayOn(Kind)).resolves.toBeUndefined();
});

test('a JavaScript table is copied by its own clone, and one that shares its entries is caught', async () => {
  class Sharing extends Map {
    clone = () => this;
  }
  await expect(replayOn(Sharing)).rejects.toThrow(/wrong answer/);
});
