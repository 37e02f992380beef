// --pages and --copies in real runs, on users' own tables.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { unique } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { systemFiles } from '../../src/common/node/system-files.ts';
import { separateCores } from '../../src/machine/cores.ts';
import { ONCE, scratch } from '../support/command.js';
import { findProgram, needs } from '../support/needs.js';
import { unfinished } from '../support/runs.js';

const hasHugePages = /\[(?:always|madvise)\]/.test(systemFiles('/sys/kernel/mm/transparent_hugepage/enabled') ?? '');
const withMachine = needs(
  'two cores, transparent huge pages, and compilers of C and Rust',
  separateCores().length > 1 && hasHugePages && findProgram('cc') && findProgram('rustc'),
);
const example = (name) => packagePath('examples', name);

/** A table that ends its lookups with this C. */
const afterLookups = (code) => `#define _GNU_SOURCE
#include <sched.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>
#define HASH_MIX
#define hb_find usual_find
#include "${packagePath('native', 'peers', 'linear.c')}"
#undef hb_find
HB_BULK(hb_find) {
  uint32_t sum = usual_find(session, keys, count, first_value);
  cpu_set_t cores;
  sched_getaffinity(0, sizeof cores, &cores);
  int is_pinned = CPU_COUNT(&cores) == 1, is_second = is_pinned && sched_getcpu() == ${separateCores()[1]};
  (void)is_second;
  ${code}
  return sum;
}
`;

withMachine('a JavaScript table has an effect of copies, and a Rust table of pages too', async () => {
  const tables = ['map.rs', 'table.ts'].map(example).join();
  const { json } = scratch();
  const flags = ['--table', tables, '--entries', '500', '--pages', 'small,huge', '--copies', '1,2'];
  const { data } = await json('run', ...ONCE, ...flags, '--out', 'run');
  expect(unfinished(data.cases)).toEqual([
    expect.stringMatching(/^mine\/.*\/huge: --pages is for kernels and native tables/),
    expect.stringMatching(/^mine\/.*\/huge\/x2: /),
  ]);
  const { effects } = (await json('show', 'run')).data;
  expect(effects.filter(({ axis }) => axis === 'pages')).toHaveLength(2);
  expect(effects.filter(({ axis }) => axis === 'copies')).toHaveLength(3);
});

withMachine('each copy is pinned to a core of its own, in a process that has its page size', async () => {
  const { json, write, path } = scratch();
  write(
    'noting.c',
    afterLookups(`FILE *log = fopen("${path('log')}", "a");
  if (is_pinned) fprintf(log, "%s %d\\n", prctl(PR_GET_THP_DISABLE, 0, 0, 0, 0) ? "small" : "huge", sched_getcpu());
  fclose(log);`),
  );
  await json('run', ...ONCE, '--table', 'noting.c', '--slots', '2^8', '--pages', 'small,huge', '--copies', '2');
  const places = unique(readFileSync(path('log'), 'utf8').trim().split('\n')).sort();
  const cores = separateCores().slice(0, 2);
  expect(places).toEqual(['huge', 'small'].flatMap((pages) => cores.map((core) => `${pages} ${core}`)).sort());
});

withMachine('a copy that answers wrongly fails its case, though it is not the one that is timed', async () => {
  const files = {
    'wrong.c': afterLookups('sum += is_second;'),
  };
  const { data } = await scratch(files).json('run', ...ONCE, '--table', 'wrong.c,linear', '--copies', '1,2');
  expect(unfinished(data.cases)).toEqual([expect.stringMatching(/^wrong\/.*\/x2: /)]);
});

withMachine('a copy that hangs fails only the case that has it', async () => {
  const hanging = 'while (is_second) sleep(1);';
  const flags = ['--table', 'hangs.c', '--slots', '2^8', '--copies', '1,2', '--timeout', '2'];
  const { data } = await scratch({ 'hangs.c': afterLookups(hanging) }).json('run', ...ONCE, ...flags);
  expect(unfinished(data.cases)).toEqual([expect.stringMatching(/\/x2: it timed out/)]);
});

withMachine('a run that may not have huge pages says so of each case, and claims no effect', async () => {
  const launcher = `#include <sys/prctl.h>
#include <unistd.h>
int main(int count, char **words) { return prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0) || execvp(words[1], words + 1); }`;
  const { shell, json, read } = scratch({ 'launcher.c': launcher });
  const run = `./launcher "$NODE" "$REMEMBERING" "$MAIN" run --profile smoke --rounds 2 --table linear,c-linear --slots 2^20`;
  const { stderr } = await shell(
    `cc launcher.c -o launcher; ${run} --pages small,huge --out both; ${run} --pages huge --out one`,
  );
  expect(stderr).toContain('turned them off for it');
  const sharesIn = (folder) => JSON.parse(read(`${folder}/result.json`)).cases.map((item) => item.hugePageShare);
  expect(sharesIn('both').slice(2)).toEqual([0, 0]);
  expect(sharesIn('one')).toEqual([0, 0]);
  const { effects } = (await json('show', 'both')).data;
  expect(effects.map(({ reason }) => reason)).toEqual(Array(2).fill('the system gave no huge pages'));
});
