import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withCorrectedMachine } from '../../analysis/hardware/machines.ts';
import { explainCases } from '../../analysis/model/explanations.ts';
import { compareAllPairs } from '../../analysis/statistics/comparisons.ts';
import { listEffects } from '../../analysis/statistics/effects.ts';
import { tidy } from '../../analysis/statistics/estimate.ts';
import { isReference } from '../../analysis/summary/ranking.ts';
import { at } from '../../common/collections.ts';
import { REPORT_FILE } from '../../report/html.ts';
import { endingText } from '../../report/terminal/ending.ts';
import { describeAnswersAndFindings } from '../../report/wording/answers.ts';
import { plainText } from '../../report/wording/words.ts';
import { isFolder, RESULT_FILE, readResult, toJson } from '../../results/file.ts';
import { applyViewOptions } from '../../results/reference.ts';
import type { Result } from '../../results/schema.ts';
import { type Command, EXIT, say, warn } from '../command.ts';
import { DETAILS, settingFlags } from '../flags.ts';

/** Each pair once, and against the reference where that is one of the two. */
function comparisons(result: Result): object[] {
  const { pairs, ratio } = compareAllPairs(result);
  return pairs.map(([first, second]) => {
    const isFirstReference = isReference(first, result.run.reference);
    const item = isFirstReference ? second : first;
    const against = isFirstReference ? first : second;
    const { ratio: value, low, high, verdict } = ratio(item, against);
    return { id: item.id, against: against.id, ratio: value, low, high, verdict, leftOut: item.leftOut };
  });
}

function effects(result: Result): object[] {
  return listEffects(result).map(({ axis, item, against, ratio: { ratio, low, high, verdict, reason } }) => ({
    axis,
    id: item.id,
    against: against.id,
    ratio,
    low,
    high,
    verdict,
    reason,
    leftOut: item.leftOut,
  }));
}

function explanations(result: Result): object[] {
  return [...explainCases(result).values()].map(
    ({ item, by, modelNs, parts, intervals, rounds, unexplainedNs, fits }) => ({
      id: item.id,
      by,
      measuredNs: item.nsPerOp.median,
      modelNs: Number(modelNs.toPrecision(12)),
      parts,
      intervals,
      rounds,
      unexplainedNs: tidy(unexplainedNs),
      fits,
    }),
  );
}

export const show: Command = {
  name: 'show',
  words: ['RESULT', 1, 1],
  summary: "Print a stored result's findings, as its run did",
  options: { ...settingFlags('reference'), ...DETAILS, ...settingFlags('threshold') },
  examples: [
    ['show reports/monday', 'who won, by how much, and how surely'],
    ['show reports/monday --reference linear --details', 'every table, with ratios against linear'],
  ],
  run({ flags: { details }, settings, words, json }, terminal) {
    const path = at(words, 0);
    const result = applyViewOptions(withCorrectedMachine(readResult(path)), settings);
    const report = join(isFolder(path) ? path : dirname(path), REPORT_FILE);
    const hasReport = existsSync(report) && (isFolder(path) || basename(path) === RESULT_FILE);
    const paths = { result: path, report: hasReport ? report : undefined };
    terminal.out(
      json
        ? toJson({
            findings: describeAnswersAndFindings(result).map(plainText),
            comparisons: comparisons(result),
            effects: effects(result),
            explanations: explanations(result),
          })
        : endingText(result, paths, details === true),
    );
    warn(terminal, result.run.warnings);
    if (!result.run.complete) say(terminal, 'Warning: this result is incomplete.');
    return EXIT.fine;
  },
};
