// hashbench's times over those of the plain programs in this folder, which share no code with it.
// The programs run after each of hashbench's rounds, so that both meet the same noise. They cannot run at the same moment,
// and a shared core's speed can halve for a second, so each side counts with its fastest round. The summary also gives the medians.
// Usage: npx jiti scripts/trials/plain-loops/trial.ts [--table A,B] [--key-type u32,u64,u128,string] [--workload A,B]
//          [--entries 7000,1000000] [--rounds 8] [--fresh-memory] [--threaded] [--cflags=-O2]
// Both sides compile C++ with $CXX. The table `called` is Boost's, with a hash that the compiler may or may not inline.
// With --threaded, the C++ programs first start a thread, as Node has. glibc's malloc takes locks from then on.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compareAllPairs } from '../../../src/analysis/statistics/comparisons.ts';
import { median } from '../../../src/analysis/statistics/estimate.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { prepare, runSession } from '../../../src/coordinator/session.ts';
import { checkOptions } from '../../../src/plan/options.ts';
import { isMeasured } from '../../../src/results/cases.ts';
import type { MeasuredCase } from '../../../src/results/schema.ts';
import { sha256Hex } from '../../../src/tables/cache.ts';
import { KEEPING_TUNABLES } from '../../../src/tables/native/instance.ts';
import { write } from '../trials.ts';

const option = (given: string) => ({ type: 'string', default: given }) as const;
const { values } = parseArgs({
  options: {
    table: option('std,boost,tsl-robin,hashmap,js-map,js-tuned'),
    'key-type': option('u32,string'),
    workload: option('hit,miss,insert,grow,delete,iterate'),
    entries: option('7000,1000000'),
    rounds: option('8'),
    cflags: option(''),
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
  const program = join(
    folder,
    sha256Hex(`${readFileSync(here(source))}${readFileSync(here('called.hpp'))}${compiler}${flags}`).slice(0, 16),
  );
  mkdirSync(folder, { recursive: true });
  if (!existsSync(program)) execFileSync(compiler, [...flags, here(source), '-o', program]);
  return program;
}

const CLASSES: Record<string, string> = {
  std: 'std::unordered_map',
  boost: 'boost::unordered_flat_map',
  'tsl-robin': 'tsl::robin_map',
  called: 'called_map',
};
const cflags = values.cflags.match(/\S+/g) ?? [];
const CPP_FLAGS = [
  '-O3',
  '-march=native',
  '-DNDEBUG',
  '-std=c++20',
  ...cflags,
  ...(values.threaded ? ['-DTHREADED'] : []),
];
const RUST_FLAGS = ['--edition=2021', '-Copt-level=3', '-Ctarget-cpu=native', '-Ccodegen-units=1'];

/** `hashmap` is Rust's HashMap with its own hasher. */
function buildCommand(table: string, keyType: string): string[] {
  if (table.startsWith('js-')) return [process.execPath, here('maps.mjs'), table, keyType];
  if (table === 'hashmap') return [built('maps.rs', 'rustc', ...RUST_FLAGS, `--cfg=key="${keyType}"`)];
  return [
    built('maps.cpp', process.env.CXX ?? 'c++', ...CPP_FLAGS, `-DMAP=${CLASSES[table]}`, `-D${keyType.toUpperCase()}`),
  ];
}

const ADAPTERS: Record<string, string> = {
  hashmap: write('hashmap.rs', 'type Map<K, V> = std::collections::HashMap<K, V>;\ninclude!(env!("HASHBENCH"));'),
  called: write(
    'called.cpp',
    `#include "${here('called.hpp')}"\ntemplate <class K, class V> using hb_map = called_map<K, V>;\n#include "hashbench_map.hpp"`,
  ),
};

// As in hashbench without --fresh-memory, malloc keeps what is freed. Otherwise a program pays for new pages as well.
const env = values['fresh-memory'] ? process.env : { ...process.env, GLIBC_TUNABLES: KEEPING_TUNABLES };

/** A process for each workload, so that none starts on the heap that another has left. */
function plain([program = '', ...words]: string[], workload: string, entries: number): number {
  return Number(execFileSync(program, [...words, workload, String(entries)], { encoding: 'utf8', env }));
}

/** `noise` sets each program's fastest odd round against its fastest even one, which shows what this machine lets the trial resolve. */
const ratios: Record<'fastest' | 'median' | 'noise', number[]> = { fastest: [], median: [], noise: [] };
const winners = { decided: 0, reversed: [] as string[] };

async function compare(keyType: string, entries: number): Promise<void> {
  const commands = new Map(tables.map((table) => [table, buildCommand(table, keyType)]));
  const times = new Map<string, number[]>();
  function runPrograms(): void {
    for (const workload of workloads) {
      for (const [table, command] of commands) {
        const name = `${table} ${workload}`;
        times.set(name, [...(times.get(name) ?? []), plain(command, workload, entries)]);
      }
    }
  }
  const plainTimes = ({ table, workload }: MeasuredCase): number[] => times.get(`${table} ${workload}`) ?? [];
  const plainTime = (item: MeasuredCase): number => Math.min(...plainTimes(item));

  const table = tables.map((name) => ADAPTERS[name] ?? name);
  const rounds = Number(values.rounds);
  const freshMemory = values['fresh-memory'];
  const config = checkOptions(
    { table, keyType, workload: workloads, entries, rounds, freshMemory, cflags, explain: false },
    { describe: (field) => field, folder: '.' },
  );
  const plan = await prepare({ suites: [], flags: {}, config });
  const result = await runSession({ plan, onProgress: ({ roundEnded }) => roundEnded && runPrograms() });
  const measured = result.cases.filter(isMeasured);

  console.log(`\n${entries} ${keyType} keys: hashbench's ns / the plain loop's`);
  console.log(['', ...workloads].map((name) => name.padEnd(20)).join(''));
  for (const name of tables) {
    const cells = workloads.map((workload) => {
      const item = measured.find((each) => each.table === name && each.workload === workload);
      if (!item) throw new Error(`hashbench has no time for ${name}, ${workload}, ${keyType}.`);
      const own = Math.min(...item.rounds);
      const other = plainTime(item);
      ratios.fastest.push(own / other);
      ratios.median.push(item.nsPerOp.median / median(plainTimes(item)));
      const fastestInHalf = (half: number): number =>
        Math.min(...plainTimes(item).filter((_, round) => round % 2 === half));
      ratios.noise.push(fastestInHalf(0) / fastestInHalf(1));
      return `${Number(own.toPrecision(3))}/${Number(other.toPrecision(3))} = ${(own / other).toFixed(2)}`;
    });
    console.log([name, ...cells].map((cell) => cell.padEnd(20)).join(''));
  }

  const { pairs, ratio } = compareAllPairs(result);
  for (const [winner, loser] of pairs.flatMap((pair) => [pair, [pair[1], pair[0]] as const])) {
    if (ratio(winner, loser).verdict !== 'faster') continue;
    winners.decided++;
    const inPlain = plainTime(winner) / plainTime(loser);
    const work = `${winner.workload}, ${entries} ${keyType}`;
    if (inPlain > 1) winners.reversed.push(`${winner.table} takes ${inPlain.toFixed(2)}x ${loser.table}'s: ${work}`);
  }
}

for (const entries of values.entries.split(','))
  for (const keyType of values['key-type'].split(',')) await compare(keyType, Number(entries));

for (const [kind, all] of Object.entries(ratios)) {
  const errors = all.map((ratio) => Math.abs(ratio - 1));
  console.log(
    `${kind}: ${errors.filter((error) => error <= 0.2).length} of ${errors.length} ratios are within 20%.`,
    `Their median is ${median(all).toFixed(2)}, and the median error ${(100 * median(errors)).toFixed(0)}%.`,
  );
}
console.log(`${winners.reversed.length} of ${winners.decided} decided winners lose in the plain loop.`);
for (const line of winners.reversed) console.log(`  ${line}`);
