// "Which table should I use?"

import { percent } from '../../analysis/statistics/verdict.ts';
import {
  type Advice,
  type AdviceQuery,
  advise,
  type Candidate,
  computeWorkloadShares,
  MIXES,
} from '../../analysis/summary/advice.ts';
import { findCaveats } from '../../analysis/summary/caveats.ts';
import { byMerit, hasOwnKeys, isPlain, ownLoad } from '../../analysis/summary/subject.ts';
import { placeKey } from '../../analysis/summary/times.ts';
import { at, groupBy, splitIntoGroups, unique } from '../../common/collections.ts';
import { formatCount, formatMaybe, formatNumber, plural } from '../../common/units.ts';
import { isBatched } from '../../results/cases.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { describeAdvice, lowestOf } from '../wording/advice.ts';
import { describeCaveats } from '../wording/reasons.ts';
import {
  capitalised,
  describeConditions,
  describeInterval,
  describeKeys,
  list,
  listAll,
  sentences,
} from '../wording/words.ts';
import { commandBox, controlled, menu, textBox } from './controls.ts';
import { box, type Child, element, note, section, stated, table } from './dom.ts';
import { define } from './glossary.ts';
import { baseCell, ratioCell } from './heatmap.ts';
import { badge } from './looks.ts';
import type { View } from './view.ts';

const OPERATIONS = { hit: 'hits', miss: 'misses', insert: 'inserts', delete: 'deletes' };
/** Offered in a run that measured no maps, for the command that would. */
const MANY_MAPS = { maps: 32_768, entries: 100 };
const OWN_MIX = 'my own mix';
/** Beyond this many, the slots of a case no longer fit in WebAssembly's memory. */
const MAX_KEYS = 1e8;

/** "1M", "30k", "2^20" or "1,000,000". */
function parseCount(written: string): number {
  const text = written.replaceAll(/[\s_]|,(?=\d{3})/g, '').toLowerCase();
  const [, exponent] = /^2\^(\d+)$/.exec(text) ?? [];
  const [, digits, unit = ''] = /^([\d.e+]+)([km]?)$/.exec(text) ?? [];
  return exponent ? 2 ** Number(exponent) : Math.round(Number(digits) * ({ k: 1e3, m: 1e6 }[unit] ?? 1));
}

/** How sure the answer is, and what it takes for granted. */
function assurance({ rows }: Advice, result: Result): Child {
  const [first, second] = rows;
  if (!first || !second) return null;
  const rounds = Math.min(...[...first.cases, ...second.cases].map((item) => item.rounds.length));
  const isBatching = ({ cases }: Candidate): boolean => cases.some((item) => isBatched(result, item));
  const design = define('tables', at(first.cases, 0).table);
  const single = lowestOf(rows.filter((row) => !isBatching(row)));
  return element(
    'p',
    {},
    design && `${first.label}: ${design.replace(/\.$/, '')}. `,
    second.ratio.low === null
      ? `${capitalised(plural(rounds, 'round'))} cannot give an interval, so this order may be chance.`
      : `These tables took turns in ${plural(rounds, 'round')}, and each interval holds the true ratio on this machine with 95% confidence.`,
    ` ${describeCaveats(rows.slice(1).flatMap(({ cases }) => findCaveats(result, at(first.cases, 0), at(cases, 0))))}`,
    isBatching(first) &&
      single &&
      ` Of the tables that were measured here and take one key at a time, ${single.label} has the lowest time.`,
  );
}

function answer(question: AdviceQuery, { result, cases, looks }: View): Child {
  const advice = advise(result, question, cases);
  const { work, rows, shares, base, hidden, absent, unmeasured, command } = advice;
  const asked = `${formatCount(question.entries)} ${question.keyType} keys${(question.maps ?? 1) > 1 ? ` in each of ${plural(question.maps ?? 1, 'map')}` : ''}`;
  if (!work) {
    const verb = unmeasured.length > 1 ? 'were' : 'was';
    const what =
      unmeasured.length > 0
        ? `${list(unmeasured)} ${verb} not measured`
        : 'These operations were not measured together';
    return [
      element('p', { className: 'answer' }, `${what} near ${asked}, so this run cannot say. To measure it:`),
      commandBox(command),
    ];
  }
  const body = rows.map((row) => [
    badge(row.label, looks(at(row.cases, 0).table)),
    ...(row.label === base?.label
      ? [baseCell(), '', '']
      : [ratioCell(row.ratio), row.ratio.verdict, describeInterval(row.ratio)]),
    formatNumber(row.nsPerOp),
    formatMaybe(ownLoad(at(row.cases, 0)), 'unknown'),
    formatMaybe(row.bytesPerEntry, 'unknown'),
  ]);
  const weights = Object.entries(shares).map(([name, share]) => `${percent(share)} ${name}`);
  return [
    element(
      'p',
      { className: 'answer' },
      rows.some(({ isUsable }) => !isUsable) && 'Among the JavaScript tables: ',
      describeAdvice(advice),
    ),
    assurance(advice, result),
    table(
      ['Table', `Time over ${base?.label}`, 'Verdict', 'Interval', 'ns per operation', 'Load', 'Bytes an entry'],
      body,
      'lrlrrrr',
    ),
    note(
      `This is ${listAll(weights)}, measured with ${sentences(describeKeys(work), describeConditions(work))}.`,
      'churn' in shares &&
        ' In churn, deletes and inserts take turns at a steady size, so a table pays for its tombstones.',
      'aged' in shares && ' In aged, half of the lookups miss, in a table that has had many deletes.',
      ' A ratio is taken round by round, so it can differ from the ratio of two median times.',
      weights.length > 1 &&
        ' The mix weighs operations that were timed apart; shuffled together they cost more wrong branch guesses.',
      hidden.length > 0 && ` ${list(hidden)} ${hidden.length > 1 ? 'are' : 'is'} hidden.`,
      [...groupBy(absent, ({ why }) => why)].map(
        ([why, same]) => ` ${list(same.map(({ label }) => label))} ${same.length > 1 ? 'were' : 'was'} ${why}.`,
      ),
      ' This command measures the same again:',
    ),
    commandBox(command),
  ];
}

type Start = { item: CaseResult; workloads: string[] };

/** A question that these cases can answer: if they can, of hits and misses, near a million keys, on the most tables. */
function chooseStart(cases: readonly CaseResult[]): Start | undefined {
  const settings = splitIntoGroups(cases, placeKey).map((same) => ({
    item: same[0],
    workloads: unique(same.map((item) => item.workload)),
    tables: unique(same.map((item) => item.table)).length,
  }));
  return byMerit(settings, ({ item, workloads, tables }) => [
    isPlain(item),
    workloads.filter((name) => name === 'hit' || name === 'miss').length,
    -Math.round(Math.abs(Math.log2((item.entries ?? 1) / 1e6))),
    tables,
    item.maps ?? 1,
  ])[0];
}

/** The answer for the most maps that were measured, so that a reader who did not think to ask still sees it. */
function manyMapsLine(timed: readonly CaseResult[], { result, cases }: View): Child {
  const maxMaps = Math.max(...timed.map((item) => item.maps ?? 1));
  const start = maxMaps > 1 && chooseStart(timed.filter((item) => item.maps === maxMaps));
  if (!start) return null;
  const { entries, slots, keyType, keys } = start.item;
  const workload = start.workloads.find((name) => name === 'hit') ?? at(start.workloads, 0);
  const question = { entries: entries ?? slots, maps: maxMaps, keyType, keys, mix: { [workload]: 1 } };
  const advice = advise(result, question, cases);
  if (advice.rows.length < 2) return null;
  const headline = 'Many small maps are a different question.';
  const detail = `This run also timed ${workload} with ${describeKeys(start.item)} ${describeConditions(start.item)}. ${describeAdvice(advice)}`;
  return element('p', { className: 'many-maps' }, stated({ headline, detail }));
}

export function adviceSection(view: View): Child {
  const plain = view.result.cases.filter((item) => !item.concurrent && !item.inputs && item.status === 'ok');
  const ownKeys = plain.filter((item) => hasOwnKeys(view.result, item));
  const start = chooseStart(ownKeys.length > 0 ? ownKeys : plain);
  if (!start) return null;
  const single = unique(plain.map((item) => item.workload)).filter((name) => name !== 'hit' && name !== 'miss');
  const presets = new Map([
    ...Object.entries(MIXES),
    ...single.map((name) => [`only ${name}`, { [name]: 100 }] as const),
  ]);
  const isAnswered = (name: string, { workloads }: Start): boolean =>
    Object.keys(computeWorkloadShares(presets.get(name) ?? {})).every((workload) => workloads.includes(workload));
  const mixes = byMerit([...presets.keys()], (name) => [isAnswered(name, start)]);
  const keyTypes = unique([start.item.keyType, 'u32', 'u64', 'string', ...plain.map((item) => item.keyType)]);
  const patterns = unique([start.item.keys, 'uniform', ...plain.map((item) => item.keys)]);
  const measuredMaps = plain.map((item) => item.maps ?? 1).sort((left, right) => left - right);
  const offeredMaps = Math.max(...measuredMaps) > 1 ? measuredMaps : [MANY_MAPS.maps];

  const count = textBox('advice count', { size: 9, value: formatCount(start.item.entries ?? start.item.slots) });
  const keyType = menu('advice type', 'of type', keyTypes);
  const keys = menu('advice keys', 'that are', patterns);
  const maps = menu('advice maps', 'in', unique([start.item.maps ?? 1, 1, ...offeredMaps]), (each) =>
    each > 1 ? `each of ${plural(each, 'map')}` : 'one map',
  );
  const mix = menu('advice mix', 'Operations', [...mixes, OWN_MIX]);
  const shares = Object.entries(OPERATIONS).map(([name, label]) => {
    const value = name === 'hit' || name === 'miss' ? '50' : '0';
    const input = textBox(`advice ${name}`, { type: 'number', min: '0', max: '100', value });
    return { name, input, node: element('label', {}, input, `% ${label}`) };
  });
  const own = box('controls', ...shares.map(({ node }) => node));
  const asked = [element('label', {}, 'Number of keys ', count), keyType.node, patterns.length > 1 && keys.node];
  // The keys and the operations move to ones that were measured with this many maps.
  maps.node.oninput = () => {
    const there = chooseStart(plain.filter((item) => (item.maps ?? 1) === maps.chosen()));
    if (there) {
      mix.choose(mixes.find((name) => isAnswered(name, there)) ?? mix.chosen());
      keyType.choose(there.item.keyType);
    }
    count.value = formatCount(there?.item.entries ?? MANY_MAPS.entries);
    count.dispatchEvent(new Event('input'));
  };

  function draw(): Child {
    const preset = presets.get(mix.chosen());
    own.hidden = preset !== undefined;
    const question = {
      entries: parseCount(count.value),
      maps: maps.chosen(),
      keyType: keyType.chosen(),
      keys: keys.chosen(),
      mix: preset ?? Object.fromEntries(shares.map(({ name, input }) => [name, Number(input.value)])),
    };
    if (!(question.entries >= 1 && question.entries <= MAX_KEYS))
      return note(`Write a number of keys from 1 to ${formatCount(MAX_KEYS)}, such as 5000, 30k or 1M.`);
    if (!Object.values(question.mix).some((share) => share > 0)) return note('Give at least one operation a share.');
    return answer(question, view);
  }

  const form = controlled(box('', box('controls', asked, maps.node, mix.node), own), draw);
  return section('advice', 'Which table should I use?', null, form, !start.item.maps && manyMapsLine(plain, view));
}
