// hashbench's times over those of the plain programs in this folder, which share no code with it. The two take turns.
// They cannot run at the same moment, and a shared core's speed can halve for seconds, so each counts with its fastest turn.
// Usage: npx jiti scripts/trials/plain-loops/trial.ts [--table A,B] [--key-type u32,string] [--workload A,B]
//          [--entries 7000,1000000] [--turns 3] [--fresh-memory] [--threaded]
// With --threaded, the C++ programs first start a thread, as Node has. glibc's malloc takes locks from then on.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { median } from '../../../src/analysis/statistics/estimate.ts';
import { at, range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { isMeasured } from '../../../src/results/cases.ts';
import type { Result } from '../../../src/results/schema.ts';
import { packagePath } from '../../../src/system/paths.ts';
import { digestOf } from '../../../src/tables/cache.ts';
import { KEEPING_TUNABLES } from '../../../src/tables/native.ts';
import { write } from '../trials.ts';

const option = (given: string) => ({ type: 'string', default: given }) as const;
const { values } = parseArgs({
  options: {
    table: option('std,boost,tsl-robin,hashmap,js-map,js-tuned'),
    'key-type': option('u32,string'),
    workload: option('hit,miss,insert,grow,delete,iterate'),
    entries: option('7000,1000000'),
    turns: option('3'),
    threaded: { type: 'boolean' },
    'fresh-memory': { type: 'boolean' },
  },
});
const tables = values.table.split(',');
const workloads = values.workload.split(',');
const here = (name: string): string => packagePath('scripts', 'trials', 'plain-loops', name);

/** Built with the flags that hashbench uses, and kept until its source changes. */
function built(source: string, compiler: string, ...flags: string[]): string {
  const folder = packagePath('node_modules', '.cache', 'plain-loops');
  const program = join(folder, digestOf(`${readFileSync(here(source))}${flags}`).slice(0, 16));
  mkdirSync(folder, { recursive: true });
  if (!existsSync(program)) execFileSync(compiler, [...flags, here(source), '-o', program]);
  return program;
}

const CLASSES: Record<string, string> = {
  std: 'std::unordered_map',
  boost: 'boost::unordered_flat_map',
  'tsl-robin': 'tsl::robin_map',
};
const CPP_FLAGS = ['-O3', '-march=native', '-DNDEBUG', '-std=c++20', ...(values.threaded ? ['-DTHREADED'] : [])];
const RUST_FLAGS = ['--edition=2021', '-Copt-level=3', '-Ctarget-cpu=native', '-Ccodegen-units=1'];

/** `hashmap` is Rust's HashMap with its own hasher. */
function commandOf(table: string, isText: boolean): string[] {
  if (table.startsWith('js-')) return [process.execPath, here('maps.mjs'), table];
  if (table === 'hashmap') return [built('maps.rs', 'rustc', ...RUST_FLAGS, ...(isText ? ['--cfg=strings'] : []))];
  return [built('maps.cpp', 'c++', ...CPP_FLAGS, `-DMAP=${CLASSES[table]}`, ...(isText ? ['-DSTRINGS'] : []))];
}

const HASHMAP = write('hashmap.rs', 'type Map<K, V> = std::collections::HashMap<K, V>;\ninclude!(env!("HASHBENCH"));');

/** A file of strings like hashbench's own: 8 to 24 random letters. */
function strings(count: number): string {
  const random = new Random(1, 'plain');
  const text = Buffer.alloc(25 * count);
  let end = 0;
  for (let key = 0; key < count; key++) {
    for (let left = 8 + random.below(17); left > 0; left--) text[end++] = 97 + random.below(26);
    text[end++] = 10;
  }
  return write('strings.txt', text.toString('latin1', 0, end));
}

// As in hashbench without --fresh-memory, malloc keeps what is freed. Otherwise a program pays for new pages as well.
const env = values['fresh-memory'] ? process.env : { ...process.env, GLIBC_TUNABLES: KEEPING_TUNABLES };

/** A process for each workload, so that none starts on the heap that another has left. */
function plain(table: string, keys: string[], entries: number, workload: string): number {
  const [program = '', ...words] = commandOf(table, keys.length > 0);
  return Number(execFileSync(program, [...words, workload, String(entries), ...keys], { encoding: 'utf8', env }));
}

/** With the user's own cache folder, so that a second trial compiles nothing. */
function hashbench(...words: string[]): Result {
  const command = [packagePath('dist', 'cli', 'main.js'), ...words, '--json'];
  const options = { cwd: dirname(HASHMAP), stdio: 'pipe', maxBuffer: 2 ** 28 } as const;
  return JSON.parse(String(execFileSync(process.execPath, command, options)));
}

const ratios: number[] = [];
const winners = { decided: 0, reversed: [] as string[] };

function compare(keyType: string, entries: number): void {
  const keys = keyType === 'u32' ? [] : [strings(entries + 2 ** 19)];
  const turns = range(Number(values.turns)).map((turn) => ({
    result: hashbench(
      ...['run', '--table', String(tables.map((table) => (table === 'hashmap' ? HASHMAP : table)))],
      ...['--key-type', keyType, '--workload', values.workload, '--entries', String(entries)],
      ...['--rounds', '1', '--seed', String(turn + 1), '--no-explain'],
      ...(values['fresh-memory'] ? ['--fresh-memory'] : []),
    ),
    times: tables.map((table) => workloads.map((workload) => plain(table, keys, entries, workload))),
  }));
  const ownTimes = (table: string, workload: string): number[] =>
    turns.map(({ result }) => {
      const cases = result.cases.filter(isMeasured);
      return cases.find((item) => item.table === table && item.workload === workload)?.nsPerOp.median ?? Number.NaN;
    });
  const plainTime = (table: string, workload: string): number =>
    Math.min(...turns.map(({ times }) => at(at(times, tables.indexOf(table)), workloads.indexOf(workload))));

  console.log(`\n${entries} ${keyType} keys: hashbench's ns / the plain loop's`);
  console.log(['', ...workloads].map((name) => name.padEnd(20)).join(''));
  for (const table of tables) {
    const cells = workloads.map((workload) => {
      const [own, other] = [Math.min(...ownTimes(table, workload)), plainTime(table, workload)];
      ratios.push(own / other);
      return `${Number(own.toPrecision(3))}/${Number(other.toPrecision(3))} = ${(own / other).toFixed(2)}`;
    });
    console.log([table, ...cells].map((cell) => cell.padEnd(20)).join(''));
  }

  // A turn is one round, which gives no verdict. So a table counts as the winner if it is over 5% faster in every turn.
  for (const workload of workloads) {
    for (const [winner, loser] of tables.flatMap((table) => tables.map((other) => [table, other] as const))) {
      const losing = ownTimes(loser, workload);
      if (!ownTimes(winner, workload).every((time, turn) => at(losing, turn) > 1.05 * time)) continue;
      winners.decided++;
      const inPlain = plainTime(winner, workload) / plainTime(loser, workload);
      if (inPlain > 1.05)
        winners.reversed.push(`${winner} takes ${inPlain.toFixed(2)}x ${loser}'s: ${workload}, ${entries} ${keyType}`);
    }
  }
}

for (const entries of values.entries.split(','))
  for (const keyType of values['key-type'].split(',')) compare(keyType, Number(entries));

const errors = ratios.map((ratio) => Math.abs(ratio - 1));
console.log(
  `\n${errors.filter((error) => error <= 0.2).length} of ${errors.length} ratios are within 20%.`,
  `Their median is ${median(ratios).toFixed(2)}, and the median error ${(100 * median(errors)).toFixed(0)}%.`,
);
console.log(`${winners.reversed.length} of ${winners.decided} winners of a pair lose by over 5% in the plain loop.`);
for (const line of winners.reversed) console.log(`  ${line}`);
