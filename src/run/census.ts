import type { Footprint, Subject } from '../tables/subject.ts';
import { addCounts, type Counts } from '../tables/tally.ts';
import type { Script } from '../workloads/script.ts';
import { Player } from './player.ts';

export interface Census extends Footprint {
  counts: Counts | null;
}

/** Operations counted, which puts a mean within about 1%; fewer once they have taken ENOUGH_PROBES. */
const OPERATIONS = 2 ** 18;
const ENOUGH_PROBES = 2 ** 23;

/** Linear probing at load 0.99 builds in about 50 probes an entry, so only a pathological hash gets here. */
export function probeBudget(operations: number): number {
  return 2 ** 27 + 256 * operations;
}

/** The untimed pass: probes and cache lines per operation, and the table's size. Nothing in it depends on time. */
export function takeCensus(table: Subject, script: Script, entries: number): Census {
  const tally = table.counts;
  const budget = probeBudget(Math.max(entries, script.operations));
  const player = new Player(table, script);
  const total: { counts: Counts | null } = { counts: null };
  const renew = (): void => tally?.clear(budget);
  const meter = tally && {
    start: () => tally.clear(budget, true),
    stop() {
      total.counts = total.counts ? addCounts(total.counts, tally.read()) : tally.read();
      renew();
    },
  };

  renew();
  script.setUp?.(table);
  if (meter && script.span) {
    for (let aged = 0; aged < script.span; aged += script.operations) player.play({ start: renew, stop: renew });
  }
  const wanted = Math.max(OPERATIONS, script.span ?? 0);
  do player.play(meter);
  while (
    total.counts &&
    total.counts.operations < wanted &&
    total.counts.probes < ENOUGH_PROBES &&
    total.counts.operations > 0
  );
  player.audit();
  if (script.sizeAfter === 0) script.stage?.(table, 0);
  return { ...table.footprint(), counts: total.counts };
}
