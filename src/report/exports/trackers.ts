// The JSON formats of other benchmark tools. They cannot represent a case that has no time, so such cases are left out.

import { hasInterval, reportedTime } from '../../analysis/statistics/estimate.ts';
import { formatNumber } from '../../common/units.ts';
import { isMeasured } from '../../results/cases.ts';
import { hostName } from '../../results/environment.ts';
import { shortCommit } from '../../results/revisions.ts';
import type { Result } from '../../results/schema.ts';

/** Google Benchmark's format. Each round is written as one repetition, so that its compare.py can run a Mann-Whitney U test. */
export function toGoogleBenchmark({ run, machine, tables, cases }: Result): unknown {
  return {
    context: {
      date: run.startedAt,
      host_name: hostName(machine) ?? '',
      executable: 'hashbench',
      num_cpus: machine.logicalCores,
      library_build_type: 'release',
      json_schema_version: 1,
      ...Object.fromEntries(tables.flatMap(({ name, commit }) => (commit ? [[`commit of ${name}`, commit]] : []))),
    },
    benchmarks: cases.filter(isMeasured).flatMap((item, family) =>
      item.rounds.map((ns, round) => ({
        name: item.id,
        family_index: family,
        per_family_instance_index: 0,
        run_name: item.id,
        run_type: 'iteration',
        repetitions: item.rounds.length,
        repetition_index: round,
        threads: item.threads,
        iterations: 1,
        real_time: ns,
        // Only wall time is measured, and every thread is busy throughout.
        cpu_time: ns * item.threads,
        time_unit: 'ns',
      })),
    ),
  };
}

/** Bencher Metric Format. Its built-in measure `latency` is in nanoseconds. Version 1 gives a benchmark a list of variants. */
export function toBencher({ cases }: Result, version: 0 | 1): unknown {
  return Object.fromEntries(
    cases.filter(isMeasured).map((item) => {
      const { median, low, high } = reportedTime(item);
      const measures = { latency: { value: median, lower_value: low, upper_value: high } };
      return [item.id, version === 0 ? measures : [{ measures }]];
    }),
  );
}

/** The customSmallerIsBetter format of github-action-benchmark. */
export function toGithub({ cases, tables }: Result): unknown {
  const commits = new Map(tables.map(({ name, commit }) => [name, commit && `, commit ${shortCommit(commit)}`]));
  return cases.filter(isMeasured).map(({ id, table, nsPerOp, rounds, probes }) => ({
    name: id,
    unit: 'ns/op',
    value: nsPerOp.median,
    range: hasInterval(rounds.length)
      ? `± ${formatNumber(Math.max(nsPerOp.high - nsPerOp.median, nsPerOp.median - nsPerOp.low))}`
      : undefined,
    extra: `${rounds.length} rounds${probes ? `, ${formatNumber(probes.mean)} probes per operation` : ''}${commits.get(table) ?? ''}`,
  }));
}
