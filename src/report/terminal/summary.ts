// What a run ends with: one screen, or with `isDetailed` every table.

import { compareAllPairs } from '../../analysis/statistics/comparisons.ts';
import { percent } from '../../analysis/statistics/verdict.ts';
import { collectFindings } from '../../analysis/summary/findings.ts';
import { buildOverview, isInTimes, type Overview } from '../../analysis/summary/overview.ts';
import { rankGroups } from '../../analysis/summary/ranking.ts';
import { buildStanding, type Standing } from '../../analysis/summary/standing.ts';
import { byMerit, isAskedAbout, isOwnTable } from '../../analysis/summary/subject.ts';
import { at, groupBy, range, sumOf } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { describeKeyFile } from '../../results/key-file-text.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { buildHeadings, cellText } from '../standing-text.ts';
import { describeTimesTable, wordsOf } from '../times-text.ts';
import { describeAnswers, describeQuestion } from '../wording/answers.ts';
import { describeEffects } from '../wording/effects.ts';
import { describeFinding } from '../wording/findings.ts';
import { describeMissingCounts } from '../wording/missing-counts.ts';
import { type Explainer, makeExplainer } from '../wording/terms.ts';
import { trust } from '../wording/trust.ts';
import { plainText, type Statement } from '../wording/words.ts';
import { partsTable, peerTable, rankingTable, studyTables } from './details.ts';
import { effectTables } from './effects.ts';
import { columns, indented, packed, paragraphs, titled, WIDTH, widthOf } from './text.ts';
import { timesLines } from './times.ts';

/** Up to this many lines, each group gets its full table. */
const MAX_DETAILED_LINES = 16;
const MAX_ROWS = 10;
/** Of a run of several suites. */
const MAX_FINDINGS = 3;
const MAX_REASONS = 2;

function standingLines(result: Result, { columns: rankings, rows }: Standing): string[] {
  const { shared, rows: headings } = buildHeadings(rankings);
  const items = ({ cells }: Standing['rows'][number]): CaseResult[] =>
    cells.flatMap((cell) => (cell.kind === 'not-run' ? [] : cell.item));
  const leading = new Set<CaseResult | undefined>(rankings.flatMap(({ ranked, base }) => [ranked[0], base]));
  const isNeeded = (row: Standing['rows'][number]): boolean =>
    items(row).some((item) => isOwnTable(result, item) || leading.has(item));
  // The fastest of each column, the reference and the user's own tables stay, however many rows that makes.
  const kept = byMerit(rows, (row) => [isNeeded(row), items(row).length]).filter(
    (row, index) => index < MAX_ROWS || isNeeded(row),
  );
  const cells = [
    ...headings.map((row) => ['', ...row]),
    ...rows.filter((row) => kept.includes(row)).map((row) => [row.label, ...row.cells.map((cell) => cellText(cell))]),
  ];
  const lines = columns(cells, 'l'.padEnd(rankings.length + 1, 'r'));
  // Too wide a table is turned on its side.
  const turned = range(rankings.length + 1).map((column) => cells.map((row) => at(row, column)));
  const others = columns(turned, 'l'.repeat(headings.length).padEnd(cells.length, 'r'));
  return [
    `Time over ${result.run.reference ?? 'the fastest'}${shared && `: ${shared}`}`,
    ...(widthOf(lines) > WIDTH && widthOf(others) < widthOf(lines) ? others : lines),
    ...(rows.length > kept.length ? [`  and ${plural(rows.length - kept.length, 'more table')}`] : []),
    `  A plain ratio is decided; = is the same mean time within ${percent(compareAllPairs(result).threshold)}; ? is inconclusive.`,
  ];
}

function infeasibleLines({ cases }: Result): string[] {
  const infeasible = cases.filter((item) => item.status === 'infeasible');
  const reasons = [...groupBy(infeasible, (item) => String(item.reason))];
  const others = reasons.slice(MAX_REASONS).flatMap(([, same]) => same);
  return [
    ...reasons.slice(0, MAX_REASONS).map(([reason, same]) => `${plural(same.length, 'case')} infeasible: ${reason}.`),
    ...(others.length > 0 ? [`${plural(others.length, 'more case')} infeasible.`] : []),
  ];
}

/** The headlines can be read down the page, since the rest stands under each. */
export function formatStatement({ headline, detail, scope }: Statement): string[] {
  return detail ? [headline, `      ${plainText({ headline: detail, scope })}`] : [plainText({ headline, scope })];
}

/** A brief summary has the first findings that add something to the table of times. */
function findingLines(result: Result, overview: Overview | undefined, isBrief: boolean): string[] {
  const all = collectFindings(result);
  const adding = all.filter((each) => !(overview && each.kind === 'win' && isInTimes(result, overview.times, each)));
  const shown = isBrief ? adding.slice(0, MAX_FINDINGS) : all;
  const lines = shown.flatMap((finding) => formatStatement(describeFinding(finding, result)));
  const others = all.length - shown.length;
  return others > 0 ? [...lines, `The page and --details have ${plural(others, 'more finding')}.`] : lines;
}

/** Lines, and under them what their new words mean. */
function withTerms(lines: readonly string[], explain: Explainer, words = lines): string[] {
  const terms = explain(...words).map(({ word, meaning }) => `${word}: ${meaning}.`);
  return [...lines, ...packed(terms, '  ')];
}

/** The question, the effects of the settings that took turns, the table of times, and why the fastest are so. */
function openingBlocks(
  result: Result,
  overview: Overview | undefined,
  explain: Explainer,
  isBrief: boolean,
): string[][] {
  if (!overview) return [];
  // A brief summary says why at each size, and leaves the load to its findings.
  const ofSizes = overview.answers.filter((answer) => answer.kind === 'ranking' && answer.end);
  const asked = isBrief && ofSizes.length > 0 ? { ...overview, answers: ofSizes } : overview;
  const text = describeTimesTable(overview.times, result);
  // The findings of a single group say all that its answer would.
  const answers = rankGroups(result).length > 1 ? describeAnswers(asked, result) : [];
  const stated = (statements: readonly Statement[]): string[] =>
    withTerms(indented(statements.flatMap(formatStatement)), explain);
  return [
    [describeQuestion(overview, result)],
    stated(describeEffects(result)),
    withTerms([...timesLines(text), ...packed(text.key, '  ')], explain, wordsOf(text)),
    stated(answers),
  ];
}

/** `more` is the command that shows what one screen leaves out. */
export function summaryText(result: Result, { isDetailed, more }: { isDetailed: boolean; more?: string }): string {
  const rankings = rankGroups(result);
  const tables = rankings.map((ranking) => rankingTable(ranking, result.run.reference));
  const isSmall = sumOf(tables, (lines) => lines.length + 1) <= MAX_DETAILED_LINES;
  const explained = (): string[][] =>
    rankings.map((ranking, index) => [...at(tables, index), ...partsTable(ranking, result)]);
  const hasStudies = isDetailed || rankings.length === 0 || result.hashSpreads.some((row) => row.keyType);
  const explain = makeExplainer(result);
  const overview = buildOverview(result);
  const isBrief = !isDetailed && more !== undefined && result.suites.length > 1;
  // One screen has no room for a second table beside times at several sizes, unless the user asked about a table.
  const isAnswered = isBrief && overview?.sweep && !result.cases.some((item) => isAskedAbout(result, item));
  const standing = (): string[][] => (isAnswered ? [] : [standingLines(result, buildStanding(result))]);
  return paragraphs(
    ...openingBlocks(result, overview, explain, isBrief),
    ...effectTables(result, isDetailed),
    result.keyFiles.map(describeKeyFile),
    withTerms(titled('Findings', findingLines(result, overview, isBrief)), explain),
    ...(isSmall ? explained() : standing()).map((lines) => withTerms(lines, explain)),
    ...(isDetailed && !isSmall ? [...explained(), peerTable(result)] : []),
    (isSmall || isDetailed) && describeMissingCounts(result),
    ...(hasStudies ? studyTables(result) : []),
    result.cases.length > 0 && [
      ...(isSmall || isDetailed ? [] : infeasibleLines(result)),
      trust(result, isBrief),
      ...(more && !isDetailed && (!isSmall || result.studies.length > 0) ? [`Every table: ${more}`] : []),
    ],
  );
}
