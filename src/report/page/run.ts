// The page of one run.

import { describeSize } from '../../analysis/hardware/cache-levels.ts';
import { buildOverview } from '../../analysis/summary/overview.ts';
import { hasOwnKeys, isOwnTable } from '../../analysis/summary/subject.ts';
import { unique } from '../../common/collections.ts';
import { formatSeconds, plural } from '../../common/units.ts';
import { failures } from '../../results/cases.ts';
import { describeHardware } from '../../results/environment.ts';
import { describeKeyFile } from '../../results/key-file-text.ts';
import { commitNotes } from '../../results/revisions.ts';
import type { Result } from '../../results/schema.ts';
import { describeQuestion } from '../wording/answers.ts';
import { describeFindings } from '../wording/findings.ts';
import { withLeftOut } from '../wording/left-out.ts';
import { describeMissingCounts } from '../wording/missing-counts.ts';
import { makeExplainer } from '../wording/terms.ts';
import { trust } from '../wording/trust.ts';
import { describeVerdicts, plainText } from '../wording/words.ts';
import { adviceSection } from './advice.ts';
import { withBar } from './bar.ts';
import { menu } from './controls.ts';
import { dataSection } from './data.ts';
import { box, bullets, type Child, element, folded, note, stated } from './dom.ts';
import { effectsSection } from './effects.ts';
import { fold } from './folds.ts';
import { glossarySection } from './glossary.ts';
import { heatmap } from './heatmap.ts';
import { lessons } from './lessons.ts';
import { looksFor } from './looks.ts';
import { machineSection } from './machine.ts';
import { overviewPanel, termsNote } from './overview.ts';
import { partsSection } from './parts.ts';
import { suiteSection } from './suite.ts';
import { pairedSection, verdictSection } from './verdicts.ts';
import type { View } from './view.ts';

const MAX_FAILURES = 5;
const FIRST_FINDINGS = 5;
/** A run of more suites than this shows each one folded. */
const MAX_OPEN_SUITES = 2;
const LINKS = { advice: 'which table?', heatmap: 'standing', why: 'why?', cases: 'data' };

export function describeRun({ run }: Result): string {
  return [
    `${new Date(run.startedAt).toISOString().slice(0, 16).replace('T', ' ')} UTC`,
    `${run.profile} profile`,
    `seed ${run.seed}`,
    `${run.pages.replace(',', ' and ')} pages`,
    run.seconds && formatSeconds(run.seconds),
    run.commit && `commit ${run.commit}`,
    run.shard && `shard ${run.shard.index} of ${run.shard.count}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function firstScreen(view: View): Child {
  const { result } = view;
  const overview = buildOverview(result);
  const { machine, run, changes } = result;
  const caches = machine.caches.flatMap((cache) =>
    cache.measuredBytes ? `L${cache.level} ${describeSize(cache)}` : [],
  );
  const failed = failures(result);
  const verdicts = changes ? [{ headline: withLeftOut(describeVerdicts(changes), result.cases) }] : [];
  const findings = [...verdicts, ...(run.pair ? [] : describeFindings(result))];
  const answers = findings.map(stated);
  const explain = makeExplainer(result);
  const title = `${run.pair ? `${run.pair[1]} against ${run.pair[0]},` : 'hashbench'} on ${describeHardware(machine)}`;
  const more = answers.slice(FIRST_FINDINGS);
  return [
    element('h1', {}, overview ? describeQuestion(overview, result) : title),
    overview && overviewPanel(overview, view, explain),
    note(
      overview && `${title} · `,
      caches.length > 0 && `Measured caches: ${caches.join(', ')} · `,
      describeRun(result),
    ),
    bullets(commitNotes(result), 'note'),
    !run.complete && box('alert', 'This run is incomplete. It shows what was measured before it stopped.'),
    failed.length > 0 &&
      box(
        'alert',
        `${failed.length} failed${failed.length > MAX_FAILURES ? '; the first are' : ''}:`,
        bullets(failed.slice(0, MAX_FAILURES)),
      ),
    box(
      'cards',
      box(
        'card',
        element('h2', {}, 'Findings'),
        bullets(answers.slice(0, FIRST_FINDINGS)) || note('Nothing was ranked.'),
        more.length > 0 && folded(plural(more.length, 'more finding'), bullets(more)),
        termsNote(explain, findings.map(plainText)),
        bullets(result.keyFiles.map(describeKeyFile), 'note'),
      ),
      box(
        'card',
        element('h2', {}, 'How far to trust this run'),
        (result.cases.length > 0 || result.studies.length === 0) && element('p', {}, trust(result)),
        bullets([...run.warnings, ...describeMissingCounts(result)], 'note'),
      ),
    ),
  ];
}

/** Another tool's result may name no suites. */
function suitesOrDefault(result: Result): Result['suites'] {
  if (result.suites.length > 0) return result.suites;
  const chart = (['threads', 'slots', 'load'] as const).find(
    (axis) => unique(result.cases.map((item) => item[axis])).length > 1,
  );
  const cases = result.cases.map((item) => item.id);
  return [
    { name: 'cases', question: 'How do the cases compare?', reading: null, chart: chart ?? 'bars', cases, studies: [] },
  ];
}

export function runPage(result: Result): Child {
  const tables = unique(result.cases.map((item) => item.table));
  const looks = looksFor(
    [...tables, ...[...result.hashSpreads, ...result.slotStrips].map((row) => row.table)],
    result.run.pair ?? undefined,
  );
  const suites = suitesOrDefault(result);
  const hasCases = result.cases.length > 0;
  const isOwn =
    Boolean(result.run.pair) || result.cases.some((item) => isOwnTable(result, item) || hasOwnKeys(result, item));
  const names = { ...LINKS, ...Object.fromEntries(suites.map(({ name }, index) => [`suite-${index}`, name])) };
  const references = unique([result.run.reference, null, ...tables]);
  const reference = menu('reference', 'Ratios against', references, (name) => name ?? 'the fastest');
  return [
    firstScreen({ result, cases: result.cases, looks }),
    verdictSection(result),
    pairedSection(result, looks),
    withBar({ names, tables, looks, extra: tables.length > 1 && reference.node }, (shown) => {
      const view = {
        result: { ...result, run: { ...result.run, reference: reference.chosen() } },
        cases: result.cases.filter((item) => shown.includes(item.table)),
        looks,
      };
      const answers = [adviceSection(view), heatmap(view, suites)];
      return [
        effectsSection(view),
        isOwn ? [answers, lessons(view).map((lesson) => fold(lesson))] : [lessons(view), answers],
        suites.map((suite, index) =>
          fold(suiteSection(view, suite, `suite-${index}`), suites.length <= MAX_OPEN_SUITES),
        ),
        fold(partsSection(view, suites)),
        fold(machineSection(result), !hasCases && result.studies.length === 0),
        fold(dataSection(view)),
        hasCases && fold(glossarySection(result)),
      ];
    }),
  ];
}
