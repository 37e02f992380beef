// How often copies of one table, with their code moved by padding, are given a winner.
// Usage: npx jiti scripts/trials/layout-trials.ts native|kernels
import { compareAllPairs } from '../../src/analysis/statistics/comparisons.ts';
import { isDecided, percent } from '../../src/analysis/statistics/verdict.ts';
import { range } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { prepare, runSession } from '../../src/coordinator/session.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { isRunnable } from '../../src/plan/plan.ts';
import { kernelName } from '../../src/results/environment.ts';
import type { Result } from '../../src/results/schema.ts';
import { moduleBytes } from '../../src/tables/wasm/instantiate.ts';
import {
  encodeVector,
  number,
  OP,
  Reader,
  readSections,
  SECTION,
  withLengthPrefix,
  writeSections,
} from '../build/wasm-binary.ts';
import { hashbench, write } from './trials.ts';

const WORK = { workload: 'hit,miss,insert', slots: '2^10' };

function nativeRun(file: string): Result {
  const copies = [0, 16, 32, 48].map((bytes) =>
    write(
      `moved-${bytes}-${file}`,
      `__asm__(".text\\n.balign 64\\n.skip ${64 + bytes}");\n#define HASH_MIX\n#include "${packagePath('native', 'peers', file)}"\n`,
    ),
  );
  const flags = Object.entries(WORK).flatMap(([flag, value]) => [`--${flag}`, value]);
  return hashbench<Result>('run', '--table', copies.join(), ...flags, '--no-explain').data;
}

/** Each function starts with this many stores, of about 11 bytes each, to words of the reserved page that nothing reads. */
function padded(binary: Uint8Array, stores: number): Uint8Array {
  const padding = range(stores).flatMap((at) => [
    OP.i32Const,
    0,
    OP.i32Const,
    0,
    OP.i32Store,
    2,
    ...number(60_000 + 8 * at),
  ]);
  const sections = new Map<number, ArrayLike<number>>(readSections(binary));
  const sectionReader = (id: number): Reader => new Reader(Uint8Array.from(sections.get(id) ?? []));
  const bodies = sectionReader(SECTION.code).list((reader) => {
    const body = new Reader(reader.sized());
    body.list((local) => [local.number(), local.byte()]);
    return withLengthPrefix([...body.data.subarray(0, body.at), ...padding, ...body.data.subarray(body.at)]);
  });
  sections.set(SECTION.code, encodeVector(bodies));
  // A branch hint names its instruction by its offset.
  const hints = sectionReader(SECTION.custom);
  const hint = (own: Reader): number[] => [...number(own.number() + padding.length), ...withLengthPrefix(own.sized())];
  if (!hints.isDone)
    sections.set(SECTION.custom, [
      ...withLengthPrefix(hints.sized()),
      ...encodeVector(hints.list((own) => [...number(own.number()), ...encodeVector(own.list(hint))])),
    ]);
  return writeSections(sections);
}

/** The padded copies join the run as a baseline's tables do. */
async function kernelRun(table: string): Promise<Result> {
  const plan = await prepare({ suites: [], config: {}, flags: checkOptions({ ...WORK, table, rounds: 16 }, FLAGS) });
  const matches = plan.cases.filter(isRunnable).flatMap((next) =>
    [1, 3, 4].map((stores) => {
      const module = write(`${table}-${stores}.wasm`, padded(moduleBytes(kernelName(next.case)), stores));
      const item = { ...next.case, id: `${next.case.id} + ${stores}`, table: `${table} + ${stores}` };
      const base = { ...next, case: item, source: { kind: 'kernel', name: table, module } as const };
      return { id: next.case.id, next, base, date: 'today' };
    }),
  );
  const result = await runSession({ plan: { ...plan, matches } });
  return { ...result, cases: [...result.cases, ...(result.baselineCases ?? [])] };
}

const isNative = process.argv[2] !== 'kernels';
for (const table of isNative ? ['boost.cpp', 'tsl-robin.cpp', 'linear.c'] : ['linear', 'cuckoo', 'tuned']) {
  const { pairs, ratio } = compareAllPairs(isNative ? nativeRun(table) : await kernelRun(table));
  const ratios = pairs.map((pair) => ratio(...pair));
  const largest = Math.max(...ratios.map((each) => Math.max(each.ratio, 1 / each.ratio) - 1));
  const winners = ratios.filter(isDecided).length;
  console.log(
    `${table}: ${winners} of ${pairs.length} pairs have a winner; the largest difference is ${percent(largest)}.`,
  );
}
