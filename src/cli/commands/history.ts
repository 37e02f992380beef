import { ancestryIn } from '../../analysis/history/ancestry.ts';
import { describeDrifts, describeEvent, describeLimits } from '../../analysis/history/events.ts';
import { buildHistory, ORDERS } from '../../analysis/history/history.ts';
import type { History, Series } from '../../analysis/history/series.ts';
import { DEFAULT_THRESHOLD } from '../../analysis/statistics/verdict.ts';
import { at } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { plural } from '../../common/units.ts';
import { paragraphs } from '../../report/terminal/text.ts';
import { toJson } from '../../results/file.ts';
import { resultsIn } from '../../results/folder.ts';
import { type Command, EXIT, say, valued } from '../command.ts';
import { settingFlags } from '../flags.ts';
import { writePage } from '../page-file.ts';

const MAX_LISTED = 20;

function seriesText(series: Series): string[] {
  const { machine, order, runs, cases, events, drifts } = series;
  return [
    `${machine}: ${plural(runs.length, 'run')}, ${plural(events.length, 'change point')}${events.length > MAX_LISTED ? '; the latest are' : ''}`,
    ...events
      .slice(0, MAX_LISTED)
      .flatMap((event) => [`  ${describeEvent(event)}`, ...(event.bisect ? [`    ${event.bisect}`] : [])]),
    ...describeDrifts(drifts, cases).map((line) => `  ${line}`),
    ...describeLimits(series, cases),
    `The runs are ${ORDERS[order]}.`,
  ];
}

export const history: Command = {
  name: 'history',
  words: ['DIR', 1, 1],
  summary: 'Trends and change points over the results in a folder',
  options: { out: valued('the HTML file [history.html in DIR]'), ...settingFlags('threshold') },
  examples: [['history nights/', 'write nights/history.html']],
  run({ flags: { out }, settings: { threshold = DEFAULT_THRESHOLD }, words, json }, terminal) {
    const folder = at(words, 0);
    const skipped: string[] = [];
    const machines = buildHistory(resultsIn(folder, skipped), threshold, (commits) =>
      ancestryIn(['.', folder], commits),
    );
    const found: History = { threshold, machines, skipped };
    for (const message of skipped) say(terminal, `Skipped: ${message}`);
    if (found.machines.length === 0)
      throw new InputError(`${folder} holds no result. Name the folder that your runs' --out folders are in.`);
    const path = writePage({ kind: 'history', history: found }, out, { folder, name: 'history.html' });
    terminal.out(
      json ? toJson({ report: path, ...found }) : paragraphs(...found.machines.map(seriesText), [`Report: ${path}`]),
    );
    return EXIT.fine;
  },
};
