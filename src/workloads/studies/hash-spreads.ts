import { expectedProbes } from '../../analysis/model/textbook.ts';
import { tidy } from '../../analysis/statistics/estimate.ts';
import { range } from '../../common/collections.ts';
import { PATTERNS } from '../../keys/patterns.ts';
import type { HashSpread, StudyRows } from '../../results/study-schema.ts';
import { HASH_NAMES } from '../../tables/hashes.ts';
import type { KeyRun, TableInstance } from '../../tables/instance.ts';
import { TableRefusal } from '../../tables/wasm/refusal.ts';
import { build } from '../workload.ts';
import { countProbesIn, type Lab, meanProbes, openLab } from './lab.ts';
import type { HashSubject, StudyContext } from './study.ts';

/** A draw is abandoned as pathological if building the table takes more than this many probes per entry. */
const BUDGET = 128;
const SEEDS = { smoke: 20, quick: 200, full: 1000 };

/** The user's keys may be many, so each table gets as many draws as make this many insertions. */
const SUBJECT_KEYS = 2 ** 20;

type SpreadSpec = Pick<HashSpread, 'table' | 'hash' | 'keys' | 'slots' | 'load' | 'seeds'>;

/** Probes per hit, or nothing if the draw is pathological. */
function probesIn(table: TableInstance, slots: number, keys: KeyRun): number[] {
  try {
    countProbesIn(table, () => build(table, { slots }, keys), BUDGET * keys.count);
    return [meanProbes(table, () => table.find(keys))];
  } catch (thrown) {
    if ((table.refusal?.() ?? thrown) instanceof TableRefusal) return [];
    throw thrown;
  }
}

/** Probes per hit under each draw, in rising order, without the pathological draws. */
export function probesByDraw(lab: Lab, choice: SpreadSpec): number[] {
  const { slots, load, seeds } = choice;
  const top = lab.workspace.top;
  const keys = lab.keys(choice.keys, Math.floor(slots * load));
  const table = lab.table(choice.table, choice.hash, slots);
  const means = range(seeds).flatMap((trial) => {
    table.reseed(lab.seed(trial));
    return probesIn(table, slots, keys);
  });
  lab.workspace.rewind(top);
  return means.sort((left, right) => left - right);
}

function measureSubjectSpread(
  lab: Lab,
  { layOut, open, scheme, ...subject }: HashSubject,
  maxSeeds: number,
): HashSpread {
  lab.workspace.rewind();
  const keys = layOut();
  const seeds = Math.min(Math.max(Math.floor(SUBJECT_KEYS / keys.count), 3), maxSeeds);
  const means = range(seeds).flatMap((trial) => {
    const table = open(true, lab.seed(trial));
    const mean = probesIn(table, subject.slots, keys);
    table.close?.();
    return mean;
  });
  const finite = means.sort((left, right) => left - right);
  return summary({ ...subject, seeds }, finite, scheme);
}

export const measureSpread = (lab: Lab, choice: SpreadSpec): HashSpread => summary(choice, probesByDraw(lab, choice));

function summary(choice: SpreadSpec, finite: number[], scheme = choice.table): HashSpread {
  const { slots, load, seeds } = choice;
  const rank = (share: number): number | null => {
    const mean = finite[Math.ceil(share * seeds) - 1];
    return mean === undefined ? null : tidy(mean);
  };
  const expected = expectedProbes(scheme, 'hit', load, slots);
  return {
    ...choice,
    pathological: seeds - finite.length,
    median: rank(0.5),
    p90: rank(0.9),
    p99: rank(0.99),
    worst: rank(1),
    expected: expected && tidy(expected),
  };
}

export function hashSpreads({ workspace, seed, profile, subjects = [] }: StudyContext): StudyRows {
  const lab = openLab(workspace, seed);
  if (subjects.length > 0)
    return { hashSpreads: subjects.map((each) => measureSubjectSpread(lab, each, SEEDS[profile])) };
  const spreads = ['linear', 'quadratic', 'double', 'cuckoo', 'chaining'].flatMap((table) =>
    PATTERNS.flatMap(({ name: keys }) =>
      // The identity family has only one function, so one draw is enough.
      HASH_NAMES.map((hash) =>
        measureSpread(lab, {
          table,
          hash,
          keys,
          slots: 2 ** 12,
          load: 0.45,
          seeds: hash === 'identity' ? 1 : SEEDS[profile],
        }),
      ),
    ),
  );
  return { hashSpreads: spreads };
}
