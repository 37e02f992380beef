import { join } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { plural } from '../../common/units.ts';
import { claimFolder, refuseToOverwrite, saveWithReport } from '../../coordinator/output.ts';
import { REPORT_FILE } from '../../report/html.ts';
import { paragraphs, titled } from '../../report/terminal/text.ts';
import { verdictsText } from '../../report/terminal/verdicts.ts';
import { failures } from '../../results/cases.ts';
import { readResult, toJson } from '../../results/file.ts';
import { mergeShards } from '../../results/merge.ts';
import { measuredPairs } from '../../results/pairs.ts';
import { type Command, EXIT, valued, warn } from '../command.ts';
import { settingFlags } from '../flags.ts';
import { verdictCode } from '../outcome.ts';

export const merge: Command = {
  name: 'merge',
  words: ['RESULT...', 1, Number.POSITIVE_INFINITY],
  summary: 'Join the shards of one plan',
  options: { out: valued('the folder for the joined result and its report'), ...settingFlags('overwrite') },
  examples: [['merge shards/* --out joined', 'after "run --shard K/N --out shards/K" for each K']],
  run({ flags, words, json }, terminal) {
    const out = flags.out as string | undefined;
    refuseToOverwrite(out, flags.overwrite === true);
    const { result, missing, mixed } = mergeShards(words.map((name) => ({ name, result: readResult(name) })));
    const folder = claimFolder(out);
    saveWithReport(folder, result);
    const failed = failures(result);
    const { changes, comparison } = result;
    const verdicts = changes && comparison ? `${verdictsText(changes, comparison, measuredPairs(result))}\n` : '';
    terminal.out(
      json
        ? toJson(result)
        : verdicts +
            paragraphs(
              [
                `Joined ${plural(words.length, 'shard')}, ${plural(result.cases.length, 'case')}. Report: ${join(folder, REPORT_FILE)}`,
              ],
              titled('Failed', failed),
            ),
    );
    warn(terminal, mixed);
    if (missing.length > 0)
      throw new InputError(
        `${missing.join(' ')} The joined result is marked incomplete. Run or resume those, and merge again with --overwrite.`,
      );
    if (failed.length > 0) return EXIT.failed;
    return changes && comparison ? verdictCode({ changes, comparison }, terminal) : EXIT.fine;
  },
};
