// The probes and cache lines that users' own tables report, in real runs.
import { expect, test } from 'vitest';
import { ONCE, scratch } from '../support/command.js';
import { withCompiler } from '../support/needs.js';

const FLAGS = [...ONCE, '--entries', '4'];

/** A list of keys, in which each lookup makes these marks. */
const marked = (marks) => `#include "hashbench_session.h"
typedef struct { hb_key keys[100]; hb_value values[100]; size_t size; } table;
static __attribute__((aligned(64), unused)) char block[1024];
static table *table_create(uint32_t slots, uint32_t entries, uint64_t seed) { return memset(hb_alloc(sizeof(table)), 0, sizeof(table)); }
static hb_value *table_find(table *t, hb_key key) {
  ${marks}
  for (size_t i = 0; i < t->size; i++) if (t->keys[i] == key) return &t->values[i];
  return NULL;
}
static hb_value *table_add(table *t, hb_key key, hb_value value) {
  hb_value *found = table_find(t, key);
  if (!found) t->keys[t->size] = key, t->values[t->size++] = value;
  return found;
}
static int table_remove(table *t, hb_key key) { return 0; }
static uint32_t table_sum(table *t) {
  uint32_t sum = 0;
  for (size_t i = 0; i < t->size; i++) sum += (uint32_t)t->values[i] + 1;
  return sum;
}
static void table_destroy(table *t) { hb_free(t); }
static size_t table_size(table *t) { return t->size; }
static size_t table_slots(table *t) { return 100; }
#include "hashbench_loops.h"
`;

withCompiler('HB_PROBE_AT counts each line once in an operation, and a table without it is told how', async () => {
  const files = {
    'straddles.c': marked('HB_PROBE_AT(block + 60, 8); HB_PROBE_AT(block, 1); HB_TOUCH(block + 640, 64);'),
    'plain.c': marked('HB_PROBE();'),
    'silent.c': marked(''),
  };
  const { json, hashbench } = scratch(files);
  const { data } = await json('run', ...FLAGS, '--table', Object.keys(files).join(), '--out', 'run');
  expect(data.cases.map(({ probes, lines }) => [probes?.mean, lines?.mean])).toEqual([
    [2, 3],
    [1, undefined],
    [undefined, undefined],
  ]);
  const { stdout } = await hashbench('show', 'run', '--details');
  expect(stdout).toContain('To count the cache lines of plain, call HB_PROBE_AT');
  expect(stdout).toContain('To count the probes and cache lines of silent, call HB_PROBE_AT');
});

test("a JavaScript table's probes are counted, and are not in the code that is timed", async () => {
  // Each copy of the module that makes a table notes whether its own code has the calls.
  const counted = `import { probe } from 'hashbench';
    import { appendFileSync } from 'node:fs';
    let isNoted = false;
    export default class extends Map {
      constructor() {
        super();
        if (!isNoted) appendFileSync(process.env.LOG, String(/probe/.test(this.get)) + '\\n');
        isNoted = true;
      }
      get(key) {
        probe();
        probe();
        return super.get(key);
      }
    }`;
  const files = { 'counted.mjs': counted, 'silent.mjs': 'export default () => new Map();' };
  const { json, hashbench, read } = scratch(files, (path) => ({ LOG: path('log') }));
  const { data } = await json('run', ...FLAGS, '--table', Object.keys(files).join(), '--out', 'run');
  expect(data.cases.map(({ probes }) => probes?.mean)).toEqual([2, undefined]);
  // The last copy that a round uses is the one that it times.
  expect(read('log')).toMatch(/true\n(?:false\n)+$/);
  const { stdout } = await hashbench('show', 'run', '--details');
  expect(stdout).toContain("To count the probes of silent, import { probe } from 'hashbench'");
});

test('a call of probe that cannot be removed is never timed', async () => {
  const aliased = `import { probe } from 'hashbench';
    const mark = probe;
    export default class extends Map {
      get(key) {
        mark();
        return super.get(key);
      }
    }`;
  const { data } = await scratch({ 'aliased.mjs': aliased }).json('run', ...FLAGS, '--table', 'aliased.mjs');
  expect(data.cases).toMatchObject([{ status: 'failed', reason: expect.stringContaining('could not be removed') }]);
});
