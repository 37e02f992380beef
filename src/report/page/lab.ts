// The top of the page of trends: what needs attention this morning, and the grid of hosts by nights.
import type { History, Host, NightState } from '../../analysis/history/series.ts';
import { at, lastOf, unique } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { describeMorning, describeProblem, NIGHT_SIGNS, shownStates } from '../wording/attention.ts';
import { describeSilence } from '../wording/history.ts';
import { commandBox } from './controls.ts';
import { box, bullets, type Child, element, folded, note, section, stated, table } from './dom.ts';

/** A longer list of skipped files is folded, so that the grid stays on the first screen. */
const MAX_SKIPPED = 3;

export function attentionSection(history: History): Child {
  const { attention, hosts, skipped } = history;
  // The page is judged when it is opened, so that it tells of a lab that has stopped redrawing it.
  const silence = describeSilence(
    hosts.map(({ lastRun }) => lastRun),
    Date.now(),
  );
  const items = attention.map((problem) =>
    element(
      'li',
      {},
      stated(describeProblem(problem, hosts.length)),
      'bisect' in problem && problem.bisect && commandBox(problem.bisect),
    ),
  );
  const count = `${plural(skipped.length, 'file')} skipped`;
  return section(
    'attention',
    describeMorning(history),
    null,
    items.length > 0 && element('ol', { className: 'attention' }, items),
    silence && box('alert', silence),
    skipped.length > 0 &&
      box('alert', skipped.length > MAX_SKIPPED ? folded(count, bullets(skipped)) : [`${count}:`, bullets(skipped)]),
  );
}

function nightSign(state: NightState | null): HTMLElement {
  return element('span', { className: `night ${state ?? 'before'}` }, state && NIGHT_SIGNS[state][0]);
}

export function hostsSection(history: History): Child {
  const { hosts, nights } = history;
  const hasKinds = unique(hosts.map(({ machine }) => machine)).length > 1;
  const row = ({ name, state, machine, nights: own }: Host): Child[] => [
    name,
    element('span', { className: state === 'fine' ? 'good' : 'bad' }, state),
    box('nights', own.map(nightSign)),
    ...(hasKinds ? [machine] : []),
  ];
  const span = unique([at(nights, 0), lastOf(nights)]).join(' to ');
  const legend = shownStates(history).map((state) =>
    element('span', {}, nightSign(state), ` ${NIGHT_SIGNS[state][1]}`),
  );
  return section(
    'hosts',
    'Hosts by nights',
    'Each square is a night in which any host ran, and the latest is on the right.',
    box('legend', legend),
    table(['Host', 'State', span, ...(hasKinds ? ['Kind'] : [])], hosts.map(row)),
    hosts.length > 1 &&
      note('A host is slower against its own past, and an outlier against the other hosts of its kind.'),
  );
}
