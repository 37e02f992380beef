import { expect, test } from 'vitest';
import { CPUS } from '../../src/common/node/system-files.ts';
import { separateCores } from '../../src/machine/cores.ts';
import { threadCounts } from '../../suites/threads.ts';

/** Each core is its highest frequency in MHz and its L3 in MiB. */
function amd(...cores) {
  const files = { '/proc/self/status': `Cpus_allowed_list:\t0-${cores.length - 1}` };
  for (const [cpu, [megahertz, cache]] of cores.entries()) {
    files[`${CPUS}/cpu${cpu}/cpu_capacity`] = '1024';
    files[`${CPUS}/cpu${cpu}/cpufreq/cpuinfo_max_freq`] = megahertz && String(1000 * megahertz);
    files[`${CPUS}/cpu${cpu}/cache/index3/size`] = `${1024 * cache}K`;
  }
  return (path) => files[path] ?? null;
}

test.each([
  ['compact cores that share the last-level cache', amd([3500, 16], [4900, 16], [3500, 16], [4900, 16]), [1, 3]],
  ['compact cores with no known frequency', amd([null, 8], [null, 16], [null, 16]), [1, 2]],
  ['stacked cache on half of the cores', amd([5759, 32], [5250, 96], [5250, 96]), [1, 2]],
  ['preferred cores of one kind', amd([5050, 32], [4650, 32], [4800, 32]), [0, 1, 2]],
  ['a frequency for only some cores', amd([5000, 32], [null, 32]), [0, 1]],
])('workers get one kind of core among %s', (_, files, cores) => {
  expect(separateCores(files)).toEqual(cores);
});

test('the threads suite has no more threads than cores to pin them to', () => {
  const hybrid = amd(...Array(4).fill([5100, 16]), ...Array(8).fill([3300, 8]));
  expect(threadCounts(hybrid, 12)).toEqual([1, 2, 4]);
  expect(threadCounts(hybrid, 1)).toEqual([1, 2]);
});
