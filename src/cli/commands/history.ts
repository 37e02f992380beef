import { ancestryIn } from '../../analysis/history/ancestry.ts';
import { buildHistory } from '../../analysis/history/history.ts';
import { DEFAULT_THRESHOLD } from '../../analysis/statistics/verdict.ts';
import { at } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { historyText } from '../../report/terminal/history.ts';
import { toJson } from '../../results/file.ts';
import { resultsIn } from '../../results/folder.ts';
import { booleanFlag, type Command, EXIT, say, valued } from '../command.ts';
import { settingFlags } from '../flags.ts';
import { writePage } from '../page-file.ts';

export const history: Command = {
  name: 'history',
  words: ['DIR', 1, 1],
  summary: 'Which hosts need attention, and the trends of the results in a folder',
  options: {
    out: valued('the HTML file [history.html in DIR]'),
    ...settingFlags('threshold'),
    strict: booleanFlag('exit 1 if a host is missing, failing, slower or an outlier'),
  },
  examples: [
    ['history nights/', 'write nights/history.html'],
    ['history lab/ --strict', 'exit 1 unless every host is fine'],
  ],
  run({ flags: { out }, settings: { threshold = DEFAULT_THRESHOLD, strict }, words, json }, terminal) {
    const folder = at(words, 0);
    const skipped: string[] = [];
    const findRanks = (commits: string[]): Map<string, number> => ancestryIn(['.', folder], commits);
    const found = buildHistory(resultsIn(folder, skipped), threshold, findRanks, Date.now());
    found.skipped.unshift(...skipped);
    for (const message of found.skipped) say(terminal, `Skipped: ${message}`);
    if (found.machines.length === 0)
      throw new InputError(`${folder} holds no result. Name the folder that your runs' --out folders are in.`);
    const path = writePage({ kind: 'history', history: found }, out, { folder, name: 'history.html' });
    terminal.out(json ? toJson({ report: path, ...found }) : historyText(found, path, Date.now()));
    return strict && found.hosts.some(({ state }) => state !== 'fine') ? EXIT.regression : EXIT.fine;
  },
};
