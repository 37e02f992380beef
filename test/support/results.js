// Made-up results, for the code that reads them.
import { estimate } from '../../src/analysis/statistics/estimate.ts';
import { workKey } from '../../src/results/cases.ts';
import { upgradeResult } from '../../src/results/releases.ts';
import { resultSchema } from '../../src/results/schema.ts';

export function makeCase(rounds, fields = {}) {
  const item = {
    table: 'linear',
    hash: 'mix',
    keyType: 'u32',
    keys: 'uniform',
    workload: 'hit',
    slots: 1024,
    load: 0.5,
    entries: 512,
    bytes: 8192,
    ...fields,
  };
  const outcome = fields.status
    ? {}
    : { status: 'ok', rounds, roundIds: [...rounds.keys()], nsPerOp: estimate(rounds) };
  return { id: `${item.table}/${item.hash}/${workKey(item)}`, ...outcome, ...item };
}

export function makeResult(cases, { run, machine, ...rest } = {}) {
  return upgradeResult(
    resultSchema.parse({
      schema: 1,
      run: { startedAt: '2026-01-01T00:00:00.000Z', seed: 1, profile: 'quick', complete: true, ...run },
      machine: { cpu: 'A processor', ...machine },
      cases,
      ...rest,
    }),
  );
}

/** Nine rounds within 1% of a time. */
export const steady = (ns) => [0, 3, -2, 4, -4, 1, -1, 2, -3].map((step) => ns * (1 + step / 400));

export const night = (index) => new Date(Date.UTC(2026, 0, 1 + index)).toISOString();

/** Skewed, as timings are: log-normal noise, and one value in ten much slower. */
export function noisy(random, ns, spread = 0.03) {
  const normal = Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
  return ns * Math.exp(spread * normal) * (random.below(10) === 0 ? 1 + 10 * spread * random.fraction() : 1);
}
