// Simulated nightly runs of a lab, for the trials and the tests of `history` and `report`.
import { estimate } from '../../src/analysis/statistics/estimate.ts';
import { at, range } from '../../src/common/collections.ts';
import { Random } from '../../src/common/random.ts';
import { isMeasured, workKey } from '../../src/results/cases.ts';
import { type MeasuredCase, type Result, resultSchema } from '../../src/results/schema.ts';

export interface Place {
  host: number;
  night: number;
}

export interface LabScenario {
  hosts: number;
  nights: number;
  seed?: number;
  /** The deviation between one host's nights. By default 2%. */
  noise?: number;
  /** True when a night moves all of a host's cases together. */
  isShared?: boolean;
  /** The deviation between hosts, which lasts. By default none. */
  hostSpread?: number;
  /** The result that each run copies. By default it has 24 cases of the table `mine`, in a file, and of three kernels. */
  template?: Result;
  /** How many times as long a case takes. */
  slowness?(place: Place, item: MeasuredCase): number;
  /** How many times as long everything takes, the calibration kernels too. */
  pace?(place: Place): number;
  /** Changes a run in place. It returns false to leave the run out. */
  edit?(place: Place, result: Result): unknown;
}

export const TABLES = ['mine', 'linear', 'double', 'cuckoo'];

/** `workloads` and the two sizes multiply out with TABLES. */
export function makeTemplate(workloads = ['hit', 'miss', 'insert']): Result {
  const cases = TABLES.flatMap((table) =>
    workloads.flatMap((workload) =>
      [2 ** 12, 2 ** 20].map((slots) => {
        const item = {
          table,
          hash: 'mix',
          keyType: 'u32',
          keys: 'uniform',
          workload,
          slots,
          load: 0.5,
          bytes: 8 * slots,
        };
        const rounds = [-3, -2, -1, 0, 0, 1, 2, 3].map((step) => 10 + step / 40);
        const id = `${table}/mix/${workKey({ ...item, threads: 1, concurrent: false, inputs: null })}`;
        return { ...item, id, entries: slots / 2, status: 'ok', rounds, roundIds: range(8), nsPerOp: estimate(rounds) };
      }),
    ),
  );
  return resultSchema.parse({
    schema: 1,
    run: {
      startedAt: '2026-01-01',
      seed: 1,
      profile: 'quick',
      complete: true,
      redraws: true,
      calibration: { shared: [4], private: [2], arithmetic: [1], branches: [8] },
    },
    machine: {
      cpu: 'A processor',
      logicalCores: 8,
      os: 'Linux 6.1',
      governor: 'performance',
      memoryLatencyNs: 90,
      caches: [2 ** 15, 2 ** 20].map((bytes, index) => ({
        level: index + 1,
        reportedBytes: bytes,
        measuredBytes: bytes,
      })),
    },
    tables: [{ name: 'mine', argument: 'mine.c', digest: 'a1' }],
    kernels: { 'linear.u32': 'b1', 'double.u32': 'c1', 'cuckoo.u32': 'd1' },
    cases,
  });
}

export const nameOf = (host: number): string => `node${String(host + 1).padStart(2, '0')}`;
export const commitOf = (night: number): string => `c0ffee${String(night).padStart(6, '0')}`;

/** The runs, night by night. Each night has a new commit, and its runs start a minute apart from 02:00. */
export function* simulateLab(scenario: LabScenario): Generator<Result> {
  const { hosts, nights, seed = 1, noise = 0.02, isShared, hostSpread = 0, template = makeTemplate() } = scenario;
  const random = new Random(seed, 'lab');
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
  const levels = range(hosts).map(() => Math.exp(hostSpread * normal()));
  for (const night of range(nights))
    for (const host of range(hosts)) {
      const place = { host, night };
      const pace = at(levels, host) * (scenario.pace?.(place) ?? 1);
      const shared = normal();
      const cases = template.cases.filter(isMeasured).map((item) => {
        const factor =
          pace * Math.exp(noise * (isShared ? shared : normal())) * (scenario.slowness?.(place, item) ?? 1);
        const { median, low, high } = item.nsPerOp;
        const nsPerOp = { median: factor * median, low: factor * low, high: factor * high };
        return { ...item, nsPerOp, rounds: item.rounds.map((ns) => factor * ns) };
      });
      const calibration = Object.entries(template.run.calibration).map(([kernel, rounds]) => {
        const factor = pace * Math.exp(0.01 * normal());
        return [kernel, rounds.map((ns) => factor * ns)];
      });
      const result = {
        ...template,
        run: {
          ...template.run,
          startedAt: new Date(Date.UTC(2026, 0, 1 + night, 2, host)).toISOString(),
          commit: commitOf(night),
          calibration: Object.fromEntries(calibration),
        },
        machine: { ...template.machine, host: nameOf(host) },
        cases,
      };
      if (scenario.edit?.(place, result) !== false) yield result;
    }
}
