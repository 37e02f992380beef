// Claims about cuckoo hashing, perfect hashing and Rabin-Karp.
import { range, sumOf } from '../../../common/collections.ts';
import { Random } from '../../../common/random.ts';
import type { KeyRun } from '../../../tables/instance.ts';
import type { ProbeCounts } from '../../../tables/probe-counts.ts';
import type { KernelInstance } from '../../../tables/wasm/kernel.ts';
import { indexOfAll, layOutSearch } from '../../../tables/wasm/rabin-karp.ts';
import { TableRefusal } from '../../../tables/wasm/refusal.ts';
import { build } from '../../workload.ts';
import { countProbesIn, type Lab } from '../lab.ts';
import { randomText } from '../search.ts';
import {
  check,
  estimateMean,
  estimateProportion,
  estimateQuotient,
  frequency,
  type PointEstimate,
  type Theorem,
} from './checks.ts';

interface Builds {
  table: string;
  hash: string;
  slots: number;
  entries: number;
  trials: number;
}

/** Builds a table many times, and observes each; `counts` is null where the keys were refused. */
function overBuilds<Seen>(
  lab: Lab,
  builds: Builds,
  observe: (table: KernelInstance, counts: ProbeCounts | null, keys: KeyRun) => Seen,
): Seen[] {
  const keys = lab.keys('uniform', builds.entries);
  const table = lab.table(builds.table, builds.hash, builds.slots);
  return range(builds.trials).map((trial) => {
    table.reseed(lab.seed(trial));
    let counts: ProbeCounts | null = null;
    try {
      counts = countProbesIn(table, () => build(table, builds, keys));
    } catch (thrown) {
      if (!(thrown instanceof TableRefusal)) throw thrown;
    }
    return observe(table, counts, keys);
  });
}

const cuckoo = (slots: number, load: number, trials: number): Builds => ({
  table: 'cuckoo',
  hash: 'mix',
  slots,
  entries: Math.floor(slots * load),
  trials,
});

export const cuckooInsert: Theorem = {
  id: 'cuckoo-insert',
  claim:
    'Below load 0.5, evictions have a constant mean and a geometric tail, rehashes get rarer as n grows, and a lookup takes at most 2 probes. Above it, builds fail.',
  run(lab) {
    // An insertion's first two probes look for the key; each further one follows an eviction.
    const evictions = (builds: Builds): number[][] =>
      overBuilds(lab, builds, (_, counts) => counts?.histogram.slice(2) ?? []);
    const average = (bins: number[]): number =>
      sumOf(bins.entries(), ([count, inserts]) => count * inserts) / sumOf(bins, Number);
    const small = evictions(cuckoo(2 ** 13, 0.4, 400));
    const large = evictions(cuckoo(2 ** 18, 0.4, 20));
    const atLeast = (count: number): number => sumOf(large, (bins) => sumOf(bins.slice(count), Number));
    const rehashed = (slots: number, trials: number): PointEstimate =>
      frequency(overBuilds(lab, cuckoo(slots, 0.4, trials), (table) => table.kernel.draws() > 0));
    const lookups = overBuilds(
      lab,
      cuckoo(2 ** 16, 0.45, 5),
      (table, _, keys) => countProbesIn(table, () => table.find(keys)).max,
    );
    const failures = overBuilds(lab, cuckoo(2 ** 15, 0.6, 10), (_, counts) => counts === null);
    return [
      check(
        'load 0.4: mean evictions at 2^18 slots over those at 2^13',
        estimateQuotient(estimateMean(large.map(average)), estimateMean(small.map(average))),
        '=',
        1,
        0.1,
      ),
      check(
        'of insertions with 6 evictions, the share that reach 12: at most 0.8 a step',
        estimateProportion(atLeast(12), atLeast(6)),
        '<=',
        0.8 ** 6,
      ),
      check(
        'builds that rehash, at 2^13 slots over those at 2^8',
        estimateQuotient(rehashed(2 ** 13, 1500), rehashed(2 ** 8, 10_000)),
        '<=',
        0.5,
        0,
      ),
      check('the most probes of any lookup', Math.max(...lookups), '<=', 2),
      check('the share of builds that fail at load 0.6', frequency(failures), '=', 1, 0),
    ];
  },
};

export const perfectSquare: Theorem = {
  id: 'perfect-square',
  claim: 'With n^2 slots, a draw from a universal family has no collision with probability above 1/2.',
  run(lab) {
    const draws = overBuilds(
      lab,
      { table: 'perfect-square', hash: 'multiply-mod-prime', slots: 64, entries: 64, trials: 4000 },
      (table, counts) => ({ made: table.kernel.draws(), succeeded: counts !== null }),
    );
    return [
      check(
        '64 keys, multiply-mod-prime: the share of draws that succeed',
        estimateProportion(
          draws.filter((build) => build.succeeded).length,
          sumOf(draws, (build) => build.made),
        ),
        '>=',
        0.5,
        0,
      ),
    ];
  },
};

export const fks: Theorem = {
  id: 'fks',
  claim:
    'The sum of b^2 over the buckets averages 2n - 1, each level takes at most 2 draws on average, and space is linear.',
  run(lab) {
    const builds = (
      entries: number,
      trials: number,
    ): { squares: number; first: number; second: number; bytes: number }[] =>
      overBuilds(lab, { table: 'fks', hash: 'multiply-mod-prime', slots: entries, entries, trials }, ({ kernel }) => {
        const first = kernel.firstDraws?.() ?? Number.NaN;
        return {
          squares: kernel.slots() / 2,
          first,
          second: (kernel.draws() - first) / (kernel.occupiedBuckets?.() ?? 0),
          bytes: kernel.liveBytes() / entries,
        };
      });
    const small = builds(1024, 1000);
    const large = builds(65536, 10);
    return [
      check('n = 1,024: the sum of b^2', estimateMean(small.map((build) => build.squares)), '=', 2 * 1024 - 1),
      check('draws of the first level', estimateMean(small.map((build) => build.first)), '<=', 2, 0),
      check('draws for a bucket', estimateMean(small.map((build) => build.second)), '<=', 2, 0),
      check(
        'bytes per entry at n = 65,536 over those at 1,024',
        estimateQuotient(
          estimateMean(large.map((build) => build.bytes)),
          estimateMean(small.map((build) => build.bytes)),
        ),
        '=',
        1,
        0.05,
      ),
    ];
  },
};

export const rabinKarp: Theorem = {
  id: 'rabin-karp',
  claim: "False matches stay within the rolling hash's bound, (d - 1)/p a window, and time is linear in the text.",
  run(lab) {
    const q = 13;
    const length = 8;
    const prime = 2 ** q - 1;
    const random = new Random(lab.seed(0), 'text');
    const text = randomText(2 ** 13, 4, random);
    const pattern = text.subarray(100, 100 + length);
    const search = layOutSearch(lab.workspace, text, pattern, 1);
    const expected = String(indexOfAll(text, pattern));
    const trials = range(2000).map(() => {
      const { falseMatches, positions } = search(
        (job) => lab.tools.searchBytesModulo(job, q),
        BigInt(random.below(prime)),
      );
      return { rate: falseMatches / (text.length - length + 1), isRight: String(positions) === expected };
    });
    const steps = (letters: number, bytes: number): number => {
      const long = randomText(bytes, letters, random);
      return (
        layOutSearch(lab.workspace, long, long.subarray(0, bytes / 100), 1)(lab.tools.searchBytes, BigInt(lab.seed(1)))
          .steps / bytes
      );
    };
    return [
      check(
        'd = 8, p = 8,191: false matches a window, over 2,000 bases',
        estimateMean(trials.map((trial) => trial.rate)),
        '<=',
        (length - 1) / prime,
        0,
      ),
      check(
        'the share of those searches that were right all the same',
        frequency(trials.map((trial) => trial.isRight)),
        '=',
        1,
        0,
      ),
      ...[4, 1].map((letters) =>
        check(
          `${letters === 1 ? 'one letter repeated' : 'random text'}: steps a byte, with text and pattern 10 times longer, over before`,
          steps(letters, 1e6) / steps(letters, 1e5),
          '=',
          1,
          0.02,
        ),
      ),
    ];
  },
};
