// From the draws of one round to each case's measurement in that round.

import type { Measurement, Refused } from '../../workers/protocol/messages.ts';
import { median } from '../analysis/statistics/estimate.ts';
import { medianPolish } from '../analysis/statistics/median-polish.ts';
import { at, splitIntoGroups, sumOf } from '../common/collections.ts';
import type { RunnableCase } from '../plan/case.ts';
import { familyKey } from '../plan/groups.ts';

/** The outcomes of cases that took turns in one draw. */
export type DrawOutcomes = Map<RunnableCase, Measurement | Refused>;

/** One case in one round. */
export interface RoundMeasurement extends Measurement {
  draws: number;
  refusedDraws: number;
  /** Its time in the draw that its controls took turns in. */
  controlledNs: number;
}

export type RoundOutcomes = Map<RunnableCase, RoundMeasurement | Refused>;

function combine(nsPerOp: number, outcomes: readonly (Measurement | Refused)[]): RoundMeasurement {
  const timed = outcomes.filter((outcome) => outcome.status === 'ok');
  const builds = timed.flatMap(({ buildNsPerEntry }) => buildNsPerEntry ?? []);
  const shares = timed.flatMap(({ hugePageShare }) => hugePageShare ?? []);
  const controlled = timed.find(({ controls }) => controls);
  return {
    ...(timed.find(({ counts }) => counts) ?? at(timed, 0)),
    nsPerOp,
    samples: sumOf(timed, ({ samples }) => samples),
    disturbed: timed.some(({ disturbed }) => disturbed === null)
      ? null
      : sumOf(timed, ({ disturbed }) => disturbed ?? 0),
    buildNsPerEntry: builds.length > 0 ? median(builds) : undefined,
    hugePageShare: shares.length > 0 ? median(shares) : undefined,
    controls: controlled?.controls,
    controlledNs: controlled?.nsPerOp ?? nsPerOp,
    draws: timed.length,
    refusedDraws: outcomes.length - timed.length,
  };
}

/** A case's time is that of its typical draw. It refuses the round only if it refused every draw. */
function combineGroup(cases: readonly RunnableCase[], draws: readonly DrawOutcomes[]): RoundOutcomes {
  const outcomesOf = (planned: RunnableCase): (Measurement | Refused)[] =>
    draws.flatMap((draw) => draw.get(planned) ?? []);
  const timed = cases.filter((planned) => outcomesOf(planned).some(({ status }) => status === 'ok'));
  const times = medianPolish(
    timed.map((planned) =>
      draws.map((draw) => {
        const outcome = draw.get(planned);
        return outcome?.status === 'ok' ? outcome.nsPerOp : Number.NaN;
      }),
    ),
  );
  return new Map(
    cases.map((planned) => {
      const ns = times[timed.indexOf(planned)];
      return [planned, ns === undefined ? (at(outcomesOf(planned), 0) as Refused) : combine(ns, outcomesOf(planned))];
    }),
  );
}

/**
 * Gives the outcomes of each set of cases that did the same work, but for the varied settings, and took turns. Cases that a crash or a lack of memory
 * kept in separate jobs are in separate sets, so that nothing pairs them.
 */
export function combineDraws(draws: readonly DrawOutcomes[]): RoundOutcomes[] {
  const firstDraws = new Map<RunnableCase, number>();
  for (const [index, draw] of draws.entries())
    for (const planned of draw.keys()) if (!firstDraws.has(planned)) firstDraws.set(planned, index);
  const sets = splitIntoGroups(
    firstDraws.keys(),
    (planned) => `${firstDraws.get(planned)} ${familyKey(planned.case, planned.varied)}`,
  );
  return sets.map((cases) =>
    combineGroup(
      cases,
      draws.filter((draw) => cases.some((planned) => draw.has(planned))),
    ),
  );
}
