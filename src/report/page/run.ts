// The page of one run.
import { findings, trust } from '../../analysis/findings.ts';
import { unique } from '../../common/collections.ts';
import { formatBytes, formatSeconds, plural } from '../../common/units.ts';
import { describeKeyFile, describeRatio, failures } from '../../results/cases.ts';
import { describeHardware } from '../../results/environment.ts';
import { type Result, VERDICTS } from '../../results/schema.ts';
import { dataSection } from './data.ts';
import { box, bullets, type Child, element, fill, folded, note, section, table } from './dom.ts';
import { heatmap } from './heatmap.ts';
import { badge, type Looks, looksFor } from './looks.ts';
import { machineSection } from './machine.ts';
import { suiteSection } from './suite.ts';

const MOST_FAILURES = 5;

export function describeRun({ run }: Result): string {
  return [
    `${new Date(run.startedAt).toISOString().slice(0, 16).replace('T', ' ')} UTC`,
    `${run.profile} profile`,
    `seed ${run.seed}`,
    `${run.pages} pages`,
    run.seconds && formatSeconds(run.seconds),
    run.commit && `commit ${run.commit}`,
    run.shard && `shard ${run.shard.index} of ${run.shard.count}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function firstScreen(result: Result): Child {
  const { machine, run, changes } = result;
  const caches = machine.caches.flatMap(({ level, measuredBytes }) =>
    measuredBytes ? `L${level} ${formatBytes(measuredBytes)}` : [],
  );
  const failed = failures(result);
  const slower =
    changes &&
    `${changes.filter(({ verdict }) => verdict === 'slower').length} of ${plural(changes.length, 'compared case')} got slower.`;
  const answers = [...(slower ? [slower] : []), ...findings(result)];
  return [
    element('h1', {}, `hashbench on ${describeHardware(machine)}`),
    note(caches.length > 0 && `Measured caches: ${caches.join(', ')} · `, describeRun(result)),
    !run.complete && box('alert', 'This run is incomplete. It shows what was measured before it stopped.'),
    failed.length > 0 &&
      box(
        'alert',
        `${failed.length} failed${failed.length > MOST_FAILURES ? '; the first are' : ''}:`,
        bullets(failed.slice(0, MOST_FAILURES)),
      ),
    box(
      'cards',
      box(
        'card',
        element('h2', {}, 'Findings'),
        bullets(answers) || note('Nothing was ranked.'),
        bullets(result.keyFiles.map(describeKeyFile), 'note'),
      ),
      box(
        'card',
        element('h2', {}, 'How far to trust this run'),
        element('p', {}, trust(result)),
        bullets(run.warnings, 'note'),
      ),
    ),
  ];
}

function verdictSection({ changes, comparison }: Result): Child {
  if (!changes || !comparison) return null;
  const rows = changes
    .toSorted((left, right) => VERDICTS.indexOf(left.verdict) - VERDICTS.indexOf(right.verdict))
    .map((change) => [
      change.id,
      describeRatio(change),
      element(
        'span',
        { className: change.verdict === 'slower' ? 'bad' : change.verdict === 'faster' ? 'good' : '' },
        change.verdict,
      ),
      change.reason,
    ]);
  const lists = { Added: comparison.added, Missing: comparison.missing, 'Newly failing': comparison.newlyFailing };
  return section(
    'verdicts',
    'Verdicts',
    `A ratio is new over base. Slower and faster need both significance and a change above ${Number((100 * comparison.threshold).toPrecision(3))}%.`,
    bullets(comparison.notes),
    box('rows', table(['Case', 'Ratio (interval)', 'Verdict', ''], rows, 'lr')),
    Object.entries(lists).map(([title, ids]) => ids.length > 0 && folded(`${title}: ${ids.length}`, bullets(ids))),
  );
}

/** Check boxes, and the part of the page that is drawn again without the tables that are off. */
export function switchable(
  tables: readonly string[],
  looks: Looks,
  draw: (isOn: (table: string) => boolean) => Child,
): Child {
  const off = new Set<string>();
  const body = box(
    'switchable',
    draw(() => true),
  );
  const switches = tables.map((name) => {
    const input = element('input', { type: 'checkbox', checked: true });
    input.onchange = () => {
      if (!off.delete(name)) off.add(name);
      fill(
        body,
        draw((table) => !off.has(table)),
      );
    };
    return element('label', {}, input, badge(name, looks(name)));
  });
  return [tables.length > 1 && box('controls switches', 'Tables', switches), body];
}

/** Another tool's result may name no suites. */
function suitesOf(result: Result): Result['suites'] {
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
  const looks = looksFor([...tables, ...result.hashSpreads.map((row) => row.table)]);
  const suites = suitesOf(result);
  const links = [
    ...suites.map(({ name }, index) => [name, `suite-${index}`]),
    ['machine', 'machine'],
    ['data', 'cases'],
  ];
  return [
    firstScreen(result),
    element(
      'nav',
      {},
      links.map(([name, id]) => element('a', { href: `#${id}` }, name)),
    ),
    verdictSection(result),
    switchable(tables, looks, (isOn) => {
      const shown = { ...result, cases: result.cases.filter((item) => isOn(item.table)) };
      return [
        heatmap(shown, suites, looks),
        suites.map((suite, index) => suiteSection(shown, suite, `suite-${index}`, looks)),
        machineSection(result),
        dataSection(shown),
      ];
    }),
  ];
}
