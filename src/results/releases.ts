// What earlier releases wrote differently. It is corrected here, as a file is read, so that nothing else knows of it.
import { range } from '../common/collections.ts';
import { namesOf, TRACE_AXES, toFlagName, type Variants } from './axes.ts';
import { isMeasured, TRACE_LOAD, workKey } from './cases.ts';
import type { Change } from './gate-schema.ts';
import type { CaseResult, Result } from './schema.ts';

/** An id, or a pattern of ids, as it is today. Up to release 0.3, a trace's id had a load that no table was given. */
export const withoutTraceLoad = (id: string): string => id.replace(/\/trace\/[\d.]+(?=\/|$)/, `/trace/${TRACE_LOAD}`);

/** A trace's case with today's id: without a load, and with the flags that changed its operations. */
function corrected({ keyFiles }: Result, item: CaseResult): CaseResult {
  const words = keyFiles.find(({ name }) => name === item.keys)?.arguments ?? [];
  const given = namesOf(TRACE_AXES).flatMap((field) => {
    const place = words.indexOf(`--${toFlagName(field)}`);
    return place < 0 ? [] : [[field, TRACE_AXES[field].parse(words[place + 1])]];
  });
  const work = { ...item, ...(Object.fromEntries(given) as Variants) };
  return { ...work, id: `${item.table}/${item.hash}/${workKey(work)}` };
}

function withTraceIds(result: Result): Result {
  const ids = new Set(result.cases.map(({ id }) => id));
  const renamed = new Map<string, string>();
  const cases = result.cases.map((item) => {
    const now = item.workload === 'trace' && withoutTraceLoad(item.id) !== item.id ? corrected(result, item) : item;
    // Of the same work under several loads, the later ones keep their ids.
    if (ids.has(now.id)) return item;
    ids.add(now.id);
    renamed.set(item.id, now.id);
    return now;
  });
  const current = (id: string): string => renamed.get(id) ?? id;
  return {
    ...result,
    cases,
    suites: result.suites.map((suite) => ({ ...suite, cases: suite.cases.map(current) })),
    ...(result.changes && { changes: result.changes.map((change) => ({ ...change, id: current(change.id) })) }),
  };
}

/** Release 0.1 timed and counted the first draw alone, and its cases took turns in every round. */
function withDraws({ run }: Result, item: CaseResult): CaseResult {
  if (!isMeasured(item)) return item;
  const { probes, lines, rounds, roundIds } = item;
  return {
    ...item,
    ...(!run.redraws && { isOneDraw: true }),
    roundIds: roundIds.length === rounds.length ? roundIds : range(rounds.length),
    probes: probes && { firstDraw: probes.mean, ...probes },
    lines: lines && { firstDraw: lines.mean, ...lines },
  };
}

/** The first releases stored only a row's main verdict. */
function withMetrics(change: Change): Change {
  const { ratio, low, high, verdict, reason, metric, basis, metrics } = change;
  return metrics.length > 0 ? change : { ...change, metrics: [{ ratio, low, high, verdict, reason, metric, basis }] };
}

/** Earlier releases stored readings with these words, which state a result or a direction that the chart may not have. */
const OUTDATED_READING = /intervals overlap|cache lines wins|meets the dashed floor|(Lower|Higher|Shorter) is faster/;

/** A suite's advice on reading its charts, unless that is outdated. The result keeps the text, so that a merged file loses nothing. */
export function currentReading({ reading }: Result['suites'][number]): string | null {
  return OUTDATED_READING.test(reading ?? '') ? null : reading;
}

/** Keeps all that the file holds, and changes nothing the second time. */
export function upgradeResult(stored: Result): Result {
  const result = withTraceIds(stored);
  const { run, cases, baselineCases, changes, comparison } = result;
  return {
    ...result,
    run: {
      ...run,
      threshold: run.threshold ?? comparison?.threshold ?? null,
      ...(run.hasSecondStage && { looks: 2 }),
    },
    cases: cases.map((item) => withDraws(result, item)),
    ...(baselineCases && { baselineCases: baselineCases.map((item) => withDraws(result, item)) }),
    ...(changes && { changes: changes.map(withMetrics) }),
  };
}
