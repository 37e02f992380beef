// Plants regressions in a copy of tsl::robin_map 1.2, confirms each with a plain program, and runs the manual's command for CI on it.
// Usage: npx jiti scripts/trials/regression-trials.ts [CHANGE...] [more flags of ab, each as --flag=value]
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { regressions } from '../../src/analysis/gate/outcome.ts';
import { median } from '../../src/analysis/statistics/estimate.ts';
import { range } from '../../src/common/collections.ts';
import { named } from '../../src/common/names.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import type { Result } from '../../src/results/schema.ts';
import { hashbench, write } from './trials.ts';

const INSTALLED = '/usr/include/tsl';
const HEADER = 'include/tsl/robin_hash.h';
const PLAIN_RUNS = 5;

const ERASE = 'void erase_from_bucket(iterator pos) {';
const REHASH = 'void rehash_impl(size_type count_) {';
const COPIED = 'm_try_shrink_on_next_insert(other.m_try_shrink_on_next_insert) {}';
const MOVE_ENTRY = 'new_table.insert_value_on_rehash(';

const wait = (roots: number): string =>
  `static volatile float wait = 2; for (int i = 0; i < ${roots}; i++) wait = std::sqrt(wait) + 1;`;

/** `figure` is what the plain program measures. A change without one is no regression. `$&` is the text that is replaced. */
const CHANGES: { name: string; figure?: string; onStrings?: true; find: string; put: string }[] = [
  { name: 'not-inlined', figure: 'hit', find: 'const_iterator find_impl(', put: '__attribute__((noinline)) $&' },
  {
    name: 'slow-erase',
    figure: 'erase',
    find: ERASE,
    put: '$& { volatile float load = load_factor(); load = std::sqrt(load); }',
  },
  { name: 'slow-rehash', figure: 'grow', find: MOVE_ENTRY, put: `${wait(4)} $&` },
  { name: 'slightly-slow-rehash', figure: 'grow', find: MOVE_ENTRY, put: `${wait(3)} $&` },
  {
    name: 'slow-copy',
    figure: 'copy',
    find: COPIED,
    put: 'm_try_shrink_on_next_insert(false) { rehash_impl(m_bucket_count); }',
  },
  {
    name: 'rehash-copies-keys',
    figure: 'grow',
    onStrings: true,
    find: 'bucket_entry::truncate_hash(hash),\n                                       std::move(bucket.value())',
    put: 'bucket_entry::truncate_hash(hash), value_type(bucket.value())',
  },
  { name: 'lower-load', figure: 'bytes 8000', find: 'MAX_LOAD_FACTOR = 0.5f', put: 'MAX_LOAD_FACTOR = 0.46f' },
  { name: 'large-minimum', figure: 'bytes 20', find: REHASH, put: '$& count_ = std::max<size_type>(count_, 256);' },
  { name: 'large-step', figure: 'bytes 50000', find: REHASH, put: '$& if (count_ > 65536) count_ *= 2;' },
  {
    name: 'erase-leaks',
    figure: 'churned-bytes',
    find: ERASE,
    put: '$& if ((pos.m_bucket - m_buckets) % 256 == 1) { char *volatile lost = new char[8]; (void)lost; }',
  },
  {
    name: 'copy-leaks',
    figure: 'dropped-bytes',
    find: COPIED,
    put: 'm_try_shrink_on_next_insert(false) { char *volatile lost = new char[24]; (void)lost; }',
  },
  {
    name: 'rehash-leaks',
    figure: 'bytes 7372',
    find: 'new_table.swap(*this);',
    put: '$& new buckets_container_type(std::move(new_table.m_buckets_data));',
  },
  {
    name: 'clear-leaks',
    figure: 'cleared-bytes',
    find: 'void clear() noexcept {\n    if (m_min_load_factor',
    put: 'void clear() noexcept { char *volatile lost = new char[24]; (void)lost; if (m_min_load_factor',
  },
  { name: 'comment', find: REHASH, put: '// Moves every entry.\n$&' },
  { name: 'unused-method', find: REHASH, put: 'bool is_sparse() const { return load_factor() < 0.1f; }\n$&' },
  { name: 'other-message', find: 'exceeds its maximum bucket count', put: 'would have too many buckets' },
  // These two change the machine code, and not the work.
  { name: 'new-member', find: 'size_type m_load_threshold;', put: 'size_type m_unused = 0; $&' },
  { name: 'needless-check', find: REHASH, put: '$& if (count_ > max_bucket_count()) std::abort();' },
];

const adapter = write('map.cpp', readFileSync(packagePath('native', 'peers', 'tsl-robin.cpp')));
const folder = dirname(adapter);
const run = (program: string, ...words: string[]): string =>
  execFileSync(program, words, { cwd: folder, encoding: 'utf8' });

function buildPlain(name: string, includes: string, onStrings: boolean): string {
  const flags = ['-O2', '-DNDEBUG', `-I${includes}`, ...(onStrings ? ['-DSTRINGS'] : [])];
  run('c++', ...flags, packagePath('scripts', 'trials', 'regressions.cpp'), '-o', name);
  return join(folder, name);
}

for (const file of readdirSync(INSTALLED).filter((name) => name.startsWith('robin_')))
  write(`include/tsl/${file}`, readFileSync(join(INSTALLED, file)));
run('git', 'init', '--quiet', '--initial-branch=main');
run('git', 'add', '--all');
run('git', '-c', 'user.name=trial', '-c', 'user.email=trial@example.com', 'commit', '--quiet', '-m', 'The release');
const original = readFileSync(join(folder, HEADER), 'utf8');

/** The plain program's figure now, over what it was. The two take turns. */
function plainRatio(figure: string, onStrings = false): string {
  const before = buildPlain('before', dirname(INSTALLED), onStrings);
  const after = buildPlain('after', 'include', onStrings);
  const read = (program: string): number => Number(run(program, ...figure.split(' ')));
  return `${figure} ${median(range(PLAIN_RUNS).map(() => read(after) / read(before))).toFixed(2)}x`;
}

const words = process.argv.slice(2);
const moreFlags = words.filter((word) => word.startsWith('--'));
const asked = words.filter((word) => !moreFlags.includes(word)).map((name) => named('change', name, CHANGES));
console.log('change | plain program | exit | seconds | the first case that fails');
for (const { name, figure, onStrings, find, put } of asked.length > 0 ? asked : CHANGES) {
  if (!original.includes(find)) throw new Error(`This version of tsl::robin_map has no "${find}".`);
  write(HEADER, original.replace(find, put));
  const plain = figure ? plainRatio(figure, onStrings) : 'no regression';
  const flags = ['gate', '--key-type', 'u32,string', '--gate-on', 'time,bytes', '--cflags=-I include', ...moreFlags];
  const { code, data } = hashbench<Required<Result>>('ab', 'map.cpp@main', 'map.cpp', ...flags);
  const [failed] = regressions(data);
  const why = failed && `${failed.id}: ${failed.metric === 'time' ? `${failed.ratio}x` : failed.reason}`;
  console.log([name, plain, code, data.run.seconds, why ?? ''].join(' | '));
}
