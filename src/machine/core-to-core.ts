import { median, tidy } from '../analysis/statistics/estimate.ts';
import { at, range } from '../common/collections.ts';
import type { Machine } from '../results/machine-schema.ts';
import type { Workspace } from '../shared-memory.ts';
import type { ThreadTeam } from '../tables/concurrent/team.ts';
import { MACHINE_MODULE } from './probe-module.ts';

/** Measures how long a cache line written on one core takes to reach another, between the first core and up to eight others spread over the machine. */
export function coreToCore(team: ThreadTeam, workspace: Workspace, cores: readonly number[]): Machine['coreToCore'] {
  const passes = 10_000;
  const cell = workspace.reserve(512) + 256;
  const others = cores.slice(1).filter((_, index) => index % Math.ceil((cores.length - 1) / 8) === 0);
  return others.map((to) => {
    const times = range(7).map(() => {
      workspace.words(cell, 1).fill(0);
      return team.run(
        [0, 1].map((first) => ({
          module: MACHINE_MODULE,
          untimed: [],
          timed: ['rally', cell, first, passes],
          cpus: [to],
        })),
      ).ns;
    });
    return { from: at(cores, 0), to, ns: tidy(median(times) / passes) };
  });
}
