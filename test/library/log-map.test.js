import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { readTrace } from '../../src/keys/traces/read.ts';
import { logMap } from '../../src/library/log-map.ts';
import { computeTraceAnswers } from '../../src/workloads/trace-answers.ts';
import { scratch } from '../support/command.js';
import { spellTrace } from '../support/spell-trace.js';

test('logMap logs Maps and Sets as it goes', async () => {
  const { shell, path } = scratch({
    'program.mjs': `import { statSync } from 'node:fs';
      import { logMap } from '${pathToFileURL(packagePath('dist', 'src', 'index.js'))}';
      const [map, set] = [logMap(new Map([['007', 1]]), 'log'), logMap(new Set(), './log')];
      map.set('', 2).set('a,"b"', 3);
      set.add(map.keys().next().value);
      console.log(map instanceof Map, map.get(''), map.has('x'), [...map].length, map.delete(''), map.size);
      set.forEach(() => {});
      map.clear();
      const objects = logMap(new Map(), 'long');
      for (let count = 0; count < 20000; count++) objects.set({}, 0).set(-count, 0);
      console.log(statSync('long').size > 400000);`,
  });
  expect((await shell('"$NODE" program.mjs', { NODE: process.execPath })).stdout).toBe('true 2 false 3 true 2\ntrue\n');
  expect(spellTrace(await readTrace(path('log'), {}))).toBe(
    'set 007; set ; set a,"b"; first; set 007 @1; get ; get x; iterate; delete ; iterate @1; clear',
  );
  expect(await readTrace(path('long'), {})).toMatchObject({ keyType: 'u32', count: 40_000 });
});

test('logMap names what is wrong with its arguments', () => {
  expect(() => logMap({}, 'log')).toThrow(/a Map or a Set/);
  expect(() => logMap(new Map(), scratch().path('absent', 'log'))).toThrow(/Cannot write/);
});

const IMPORT = `import { logMap } from '${pathToFileURL(packagePath('dist', 'src', 'library', 'log-map.js'))}';`;

async function logged(program, command = '"$NODE" program.mjs') {
  const { shell, path } = scratch({ 'program.mjs': `${IMPORT}\n${program}` });
  const { stdout, stderr } = await shell(command, { NODE: process.execPath });
  expect(stderr).toBe('');
  return { ...(await readTrace(path('log'), {})), stdout };
}

test.each([1, 2, 3, 4])("a replay's keys, hits and final sizes are the program's, with seed %i", async (seed) => {
  const file = await logged(`let state = ${seed};
    const below = (count) => (state = (state * 48271) % 2147483647) % count;
    const pool = [1, 1n, '1', '1n', 0, -0, '', -1, -1n, 2n ** 64n - 1n, 2n ** 64n, 2 ** 32 - 1, 2 ** 53, 1.5, '1.5', NaN, undefined,
      'undefined', null, true, 'true', Symbol('a'), Symbol('a'), Symbol.for('a'), 'symbol"a"', {}, {}, [], '?o0', '\\\\x???o0', 'a,"b"\\n'];
    const maps = [0, 1, 2].map(() => logMap(new Map(), 'log'));
    let hits = 0;
    for (let step = 0; step < 4000; step++) {
      const [map, key, choice] = [maps[below(3)], pool[below(pool.length)], below(10)];
      if (choice < 4) map.set(key, 0);
      else if (choice < 7) hits += map.has(key);
      else if (choice < 9) map.delete(key);
      else if (map.size > 0) map.delete(map.keys().next().value);
    }
    console.log(hits, maps[0].size + maps[1].size + maps[2].size);`);
  expect(`${file.summary.hits} ${computeTraceAnswers(file.trace).size}\n`).toBe(file.stdout);
});

test('a stray key is numbered, and leaves the integers as they are', async () => {
  const file = await logged(`const map = logMap(new Map(), 'log');
    map.get(undefined); map.set(1, 0); map.get('1'); map.get(1n); map.get(1);`);
  expect(file).toMatchObject({ keyType: 'u32', count: 4, summary: { hits: 1, language: 'javascript' } });
  expect(String(file.notes)).toMatch(/numbered/);
});

test('the first entry is looked at or taken, and a partial loop is counted', async () => {
  const file = await logged(`const map = logMap(new Map([1, 2, 3, 4, 5, 6, 7].map((key) => [key, 0])), 'log');
    const [[oldest]] = map;
    map.get(oldest); map.delete(oldest);
    map.values().next();
    for (const [key] of map) if (key === 3) break;
    for (const [key] of map) if (key < 4) map.delete(key);`);
  expect(spellTrace(file).split('set 7; ')[1]).toBe('get 1; take 1; first; first; delete 2; delete 3; iterate');
  expect(file.notes).toContain('left out: 1 partial loops');
});

test('each operation of each thread and child is kept once, and a second run starts afresh', async () => {
  const file = await logged(
    `import { fork } from 'node:child_process';
    import { Worker, isMainThread, parentPort } from 'node:worker_threads';
    const isFirst = isMainThread && !process.send;
    if (isFirst) for (const _ of [1, 2]) new Worker(new URL(import.meta.url)).on('message', function () { this.terminate(); });
    const map = logMap(new Map(), 'log');
    if (isFirst) fork(process.argv[1]);
    for (let key = 0; key < 10000; key++) map.set(key, 0);
    parentPort?.on('message', () => {}).postMessage('done');`,
    '"$NODE" program.mjs; "$NODE" program.mjs',
  );
  expect(file.summary).toMatchObject({ sets: 40_000, maps: 4, mostLive: 40_000 });
  expect(String(file.notes)).not.toMatch(/cut off/);
});

test('short-lived maps are not all alive at once', async () => {
  const { summary, notes } = await logged(`const kept = logMap(new Set(), 'log');
    for (let key = 0; key < 3000; key++) kept.add(logMap(new Map(), 'log').set(key, 0).set(-1, 0).has(key) && 1);`);
  expect(summary).toMatchObject({ maps: 2, mostLive: 3, hits: 3000 });
  expect(String(notes)).toMatch(/3,001 maps is taken to end/);
});
