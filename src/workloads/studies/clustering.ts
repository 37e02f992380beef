// Records which slots linear probing, quadratic probing, double hashing and cuckoo hashing fill in a small table,
// which the report draws as a strip. It also finds the load at which cuckoo insertions start to fail.
import { longestRun } from '../../analysis/model/longest-run.ts';
import { byMerit } from '../../analysis/summary/subject.ts';
import { at, range } from '../../common/collections.ts';
import type { Placement, SlotStrip, StudyRows } from '../../results/study-schema.ts';
import { TableRefusal } from '../../tables/wasm/refusal.ts';
import { build } from '../workload.ts';
import { countProbesIn, type Lab, openLab } from './lab.ts';
import type { StudyContext } from './study.ts';

const STRIP_SLOTS = 256;
/** Cuckoo hashing cannot be filled as far as the others. */
const STRIP_LOADS = { linear: 0.9, quadratic: 0.9, double: 0.9, cuckoo: 0.45 };
/**
 * So small a table varies a lot with its hash function. It is built under this many draws, and the one whose longest run of full slots is the median is shown.
 */
const STRIP_DRAWS = 41;
/** A u32 key and its value. */
const SLOT_BYTES = 8;

export function measureStrip(lab: Lab, name: string, load: number): SlotStrip {
  const entries = Math.floor(STRIP_SLOTS * load);
  // The first key is skipped, because a table stores the key 0 outside its slots.
  const { block } = lab.keys('uniform', 1 + entries);
  const words = [...lab.workspace.words(block.address + 4, entries)];
  const table = lab.table(name, 'mix', STRIP_SLOTS);

  const draws = range(STRIP_DRAWS).flatMap((trial) => {
    table.reseed(lab.seed(trial));
    build(table, { slots: STRIP_SLOTS }, { block, from: 1, count: entries });
    // A draw that had to rehash is left out, because its keys have moved to an array at another address.
    if (table.kernel.draws() > 0) return [];
    const keys = words.map((key, index) => ({
      address: table.kernel.locate(key) >>> 0,
      probes: countProbesIn(table, () => table.find({ block, from: 1 + index, count: 1 })).probes,
    }));
    return [keys];
  });
  // Among this many draws, one almost surely has a key in slot 0, so the lowest address seen is the start of the array.
  const firstSlot = Math.min(...draws.flat().map(({ address }) => address));
  const strips = draws.map((keys) => {
    const probes = range(STRIP_SLOTS).fill(0);
    for (const key of keys) probes[(key.address - firstSlot) / SLOT_BYTES] = key.probes;
    return { table: name, load, draws: draws.length, probes };
  });
  return at(
    byMerit(strips, (strip) => [longestRun(strip).length]),
    strips.length >> 1,
  );
}

const PLACEMENT_LOADS = range(36).map((step) => (30 + step) / 100);
const PLACEMENT_SIZES = [
  { slots: 2 ** 8, trials: 200 },
  { slots: 2 ** 14, trials: 40 },
];

/** For each draw, fills a table until an insertion fails and forces a rehash. Returns how many draws had failed by each load. */
export function measurePlacements(
  lab: Lab,
  name: string,
  { slots, trials }: { slots: number; trials: number },
): Placement[] {
  const { block } = lab.keys('uniform', 1 + slots);
  const table = lab.table(name, 'mix', slots);

  function firstFailure(trial: number): number {
    table.reseed(lab.seed(trial));
    table.reset(slots, slots);
    for (const load of PLACEMENT_LOADS) {
      const stored = table.size();
      try {
        table.insert({ block, from: 1 + stored, count: Math.floor(slots * load) - stored }, stored);
      } catch (thrown) {
        if (thrown instanceof TableRefusal && thrown.why === 'no-placement') return load;
        throw thrown;
      }
      if (table.kernel.draws() > 0) return load;
    }
    return Number.POSITIVE_INFINITY;
  }

  const failures = range(trials).map(firstFailure);
  return PLACEMENT_LOADS.map((load) => ({
    table: name,
    slots,
    load,
    trials,
    failed: failures.filter((failure) => failure <= load).length,
  }));
}

export function clustering({ workspace, seed }: StudyContext): StudyRows {
  const lab = openLab(workspace, seed);
  return {
    slotStrips: Object.entries(STRIP_LOADS).map(([name, load]) => measureStrip(lab, name, load)),
    placements: PLACEMENT_SIZES.flatMap((size) => measurePlacements(lab, 'cuckoo', size)),
  };
}
