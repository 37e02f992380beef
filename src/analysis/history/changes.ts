// Finds the changes in a series, and tells a smooth drift from a step. A step has a commit to blame, and a drift has none.
import { at, range, unique } from '../../common/collections.ts';
import { clamp } from '../../common/units.ts';
import { median } from '../statistics/estimate.ts';
import {
  type ChangePoint,
  changePoints,
  estimateDeviation,
  type Lab,
  MIN_LEVEL_RUNS,
  unconfirmedStep,
} from './change-points.ts';

/** Runs from a change point at which a ramp may start or end. */
const RAMP_DISTANCES = [2, 3, 5, 8, 12, 18, 27, 40, 60, 90, 140, 210, 320, 500];
/** By how many variances a ramp must fit better than a step, having two more things to choose. */
const MARGIN = 4;
/** Standard errors that a slope must reach where no change point was found. */
const MIN_SLOPE_ERRORS = 5.5;

/** The first and last runs of a drift, and the logarithms of the times there. */
interface Ramp {
  from: number;
  to: number;
  start: number;
  end: number;
}

export interface Drift {
  from: number;
  to: number;
  ratio: number;
}

/** Level until `from`, straight to `to`, and level after, over the runs from `first` to before `last`. */
function fit(
  logs: readonly number[],
  first: number,
  last: number,
  from: number,
  to: number,
): Ramp & { squares: number } {
  const count = last - first;
  const sums = { x: 0, y: 0, xx: 0, xy: 0, yy: 0 };
  // This is least squares by running sums, since a year of a lab needs many thousands of fits.
  for (let run = first; run < last; run++) {
    const x = clamp((run - from) / (to - from), 0, 1);
    const y = at(logs, run) - at(logs, first);
    sums.x += x;
    sums.y += y;
    sums.xx += x * x;
    sums.xy += x * y;
    sums.yy += y * y;
  }
  const covariance = sums.xy - (sums.x * sums.y) / count;
  const rise = covariance / (sums.xx - sums.x ** 2 / count) || 0;
  const start = at(logs, first) + (sums.y - rise * sums.x) / count;
  const squares = Math.max(sums.yy - sums.y ** 2 / count - rise * covariance, 0);
  return { from, to, start, end: start + rise, squares };
}

/** The best ramp through a change point, and by how many variances it fits better than a step there. */
function rampAt(
  logs: readonly number[],
  first: number,
  index: number,
  last: number,
  noise: number,
): Ramp & { lead: number } {
  const starts = unique(RAMP_DISTANCES.map((distance) => Math.max(index - 1 - distance, first)));
  const ends = unique(RAMP_DISTANCES.map((distance) => Math.min(index + distance, last - 1)));
  const best = starts
    .flatMap((from) => ends.map((to) => fit(logs, first, last, from, to)))
    .reduce((left, right) => (right.squares < left.squares ? right : left));
  // A step that is a run or two from where it was found must not pass for a ramp.
  const step = Math.min(
    ...[-2, -1, 0, 1, 2].map((off) => fit(logs, first, last, index + off - 1, index + off).squares),
  );
  const isStraight = best.from === first && best.to === last - 1;
  return { ...best, lead: (step - best.squares) / noise ** 2 - (isStraight ? 0 : MARGIN) };
}

/** Decides which of a series' change points are steps, and which are parts of a drift. */
function stepsAndDrifts(
  times: readonly number[],
  points: readonly ChangePoint[],
  threshold: number,
  lab?: Lab,
): { steps: ChangePoint[]; drifts: Drift[] } {
  const logs = times.map(Math.log);
  const steps: ChangePoint[] = [];
  const ramps: Ramp[] = [];
  if (times.length < 2 * MIN_LEVEL_RUNS) return { steps, drifts: [] };
  const noise = estimateDeviation(logs);
  // A running median of three drops odd runs, and leaves both steps and ramps as they are.
  const smooth = (points.length > 0 ? logs : []).map((_, run) => median(logs.slice(Math.max(run - 1, 0), run + 2)));
  const fits = points.map(({ index }, place) =>
    rampAt(smooth, points[place - 1]?.index ?? 0, index, points[place + 1]?.index ?? logs.length, noise),
  );
  const rises = ({ start, end }: Ramp): boolean => end > start;
  let isAfterRamp = false;
  for (const [place, point] of points.entries()) {
    const own = at(fits, place);
    // Amid a drift, a step must be clearly the better fit.
    const isAmid = [fits[place - 1], fits[place + 1]].some(
      (other) => other && other.lead > 0 && rises(other) === rises(own),
    );
    const minLead = isAmid ? -5 * MARGIN : 0;
    const ramp = own.lead > minLead ? own : undefined;
    const last = ramps.at(-1);
    if (!ramp) steps.push(point);
    else if (isAfterRamp && last && rises(last) === rises(ramp)) Object.assign(last, { to: ramp.to, end: ramp.end });
    else ramps.push(ramp);
    isAfterRamp = ramp !== undefined;
  }
  if (points.length === 0) {
    const whole = fit(logs, 0, logs.length, 0, logs.length - 1);
    const scatter = Math.sqrt(whole.squares / (logs.length - 2));
    // A few runs can lie on a line by chance, so a host is taken to be at least as noisy as the others of its kind.
    const error = Math.max(noise, scatter, Math.sqrt(lab?.noise?.variance ?? 0)) * Math.sqrt(12 / logs.length);
    // A line through a step that is below the threshold rises half as far again as the step, and fits worse.
    const isStep = (run: number): boolean =>
      whole.squares - fit(logs, 0, logs.length, run, run + 1).squares > MARGIN * noise ** 2;
    if (Math.abs(whole.end - whole.start) > MIN_SLOPE_ERRORS * error && !range(logs.length - 1).some(isStep))
      ramps.push(whole);
  }
  const drifts = ramps.map(({ from, to, start, end }) => ({ from, to, ratio: Math.exp(end - start) }));
  return { steps, drifts: drifts.filter(({ ratio }) => Math.abs(Math.log(ratio)) > Math.log1p(threshold)) };
}

/** The one finder of changes in a series of stored runs' times. `history` and the gate both ask it. */
export function changesIn(
  times: readonly number[],
  threshold: number,
  lab?: Lab,
): { steps: ChangePoint[]; drifts: Drift[]; unconfirmed?: ChangePoint } {
  const points = changePoints(times, threshold, lab);
  const unconfirmed = unconfirmedStep(times, points, threshold, lab);
  return { ...stepsAndDrifts(times.slice(0, unconfirmed?.index), points, threshold, lab), unconfirmed };
}
