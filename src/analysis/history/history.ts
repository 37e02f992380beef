// From a folder's results to all that `history` reports.

import { at, splitIntoGroups, sumOf, unique } from '../../common/collections.ts';
import { hostName } from '../../results/environment.ts';
import type { Result } from '../../results/schema.ts';
import { tidy } from '../statistics/estimate.ts';
import { listProblems } from './attention.ts';
import { asSlowChange, EventWriter, gathered } from './events.ts';
import { findHardwareSlowdown, type LabContext, RECENT_NIGHTS } from './host-problems.ts';
import { allChanges, byDate, findHostStatuses, type HostStatus, latestRun } from './host-status.ts';
import { type LabChange, type SearchedTimeline, searchLab } from './lab-changes.ts';
import { findMisdated, findNights, formatNight } from './nights.ts';
import { type CommitRanks, classifyOrder, placeRuns } from './order.ts';
import { type Column, fourDigits, summariseRuns } from './run-summary.ts';
import { type History, HOST_STATES, type Series } from './series.ts';
import { findKinds } from './timelines.ts';

function caseSeries(timeline: SearchedTimeline, { index, item }: Column, of: Series['of']) {
  const { logs, hiddenStep } = at(timeline.cases, index);
  const figure = (field: 'nsPerOp' | 'low' | 'high'): (number | null)[] =>
    timeline.runs.map((run, place) => {
      const log = logs?.[place];
      if (log === undefined) return logs ? null : (run[field][index] ?? null);
      return fourDigits(Math.exp(log) * (of === 'kind' ? 1 : at(run[field], index) / at(run.nsPerOp, index)));
    });
  return {
    id: item.id,
    table: item.table,
    hiddenStep: hiddenStep && tidy(hiddenStep),
    nsPerOp: figure('nsPerOp'),
    low: figure('low'),
    high: figure('high'),
    rounds: timeline.runs.map(({ rounds }) => (of === 'kind' ? null : (rounds[index] ?? null))),
  };
}

function buildSeries(
  writer: EventWriter,
  { machine, of }: Pick<Series, 'machine' | 'of'>,
  columns: readonly Column[],
  ranks: CommitRanks,
): Series {
  const { timeline } = writer;
  const changes = allChanges(timeline);
  const own = (type: LabChange['type']): LabChange[] =>
    changes.filter((change) => change.type === type && !change.isCommon);
  const events = (type: LabChange['type']) => gathered(own(type), timeline).map((group) => writer.event(group));
  const untimed = new Set(latestRun(timeline).untimed.map(({ id }) => id));
  return {
    machine,
    of,
    host: timeline.name,
    order: classifyOrder(timeline.runs, ranks),
    runs: timeline.runs.map(({ run }) => ({ date: run.startedAt, commit: run.commit, method: run.method })),
    cases: columns
      .map((column) => ({ ...caseSeries(timeline, column, of), isFailing: untimed.has(column.item.id) }))
      .filter(({ nsPerOp }) => nsPerOp.some((ns) => ns !== null)),
    changePoints: changes
      .filter(({ type }) => type === 'step')
      .map((change) => writer.step(change))
      .sort((left, right) => right.run - left.run),
    events: events('step'),
    unconfirmed: events('unconfirmed'),
    drifts: own('drift')
      .map(asSlowChange)
      .sort((left, right) => right.ratio - left.ratio),
  };
}

/** A name that has had several processors has a timeline for each. The latest speaks for it, and the grid has the nights of all. */
function withoutFormerHardware(statuses: readonly HostStatus[], lab: LabContext): HostStatus[] {
  return splitIntoGroups(statuses, ({ host }) => host.name).map((same) => {
    same.sort((left, right) => Date.parse(right.host.lastRun) - Date.parse(left.host.lastRun));
    const [latest, former] = same;
    const { host, timeline, problems } = latest;
    const slowdown = former ? findHardwareSlowdown(host.name, byDate(former.timeline), byDate(timeline), lab) : [];
    const isSlower = slowdown.length > 0;
    const nights = host.nights.map((own, night) => {
      if (isSlower && own === 'fine') return 'slower';
      const states = same.map((each) => each.host.nights[night]);
      return states.find((state) => state && state !== 'missing') ?? states.find(Boolean) ?? null;
    });
    const state = HOST_STATES.find((each) => each === host.state || (isSlower && each === 'slower')) ?? host.state;
    return { ...latest, host: { ...host, state, nights }, problems: [...problems, ...slowdown] };
  });
}

/** `findRanks` gives each commit that it knows a number, which is larger than those of its ancestors. `now` is in milliseconds. */
export function buildHistory(
  results: Iterable<Result>,
  threshold: number,
  findRanks: (commits: string[]) => CommitRanks = () => new Map(),
  now = Number.POSITIVE_INFINITY,
): History {
  const { runs: all, columns } = summariseRuns(results);
  const misdated = findMisdated(all, now);
  const summaries = all.filter((run) => !misdated.includes(run));
  const ranks = findRanks(summaries.flatMap(({ run }) => run.commit ?? []));
  const runs = placeRuns(summaries, findNights(summaries.map(({ time }) => time)), ranks);
  const kinds = searchLab(findKinds(runs, ranks), columns, threshold);
  const nights = unique(runs.map(({ night }) => night));
  const lab = { columns, threshold, nights, hostCount: sumOf(kinds, ({ hosts }) => hosts.length) };
  const statuses = withoutFormerHardware(
    kinds.flatMap((kind) => findHostStatuses(kind, lab)),
    lab,
  );
  const sources = kinds.flatMap(({ heading: machine, hosts, common }) => [
    ...(common ? [{ machine, of: 'kind' as const, writer: new EventWriter(common, threshold, hosts) }] : []),
    ...hosts.map((host) => ({
      machine,
      of: host.isPool ? ('pool' as const) : ('host' as const),
      writer: new EventWriter(host, threshold),
    })),
  ]);
  const hosts = statuses.map(({ host }) => host);
  return {
    threshold,
    nights: nights.slice(-RECENT_NIGHTS).map(formatNight),
    hosts: hosts.sort((left, right) => HOST_STATES.indexOf(left.state) - HOST_STATES.indexOf(right.state)),
    attention: listProblems(
      statuses,
      sources.map(({ writer }) => writer),
    ),
    machines: sources.map((source) => buildSeries(source.writer, source, columns, ranks)),
    skipped: misdated.map(
      ({ machine, run }) =>
        `A run of ${hostName(machine)} is dated ${run.startedAt}, which is in the future. Set that host's clock.`,
    ),
  };
}
