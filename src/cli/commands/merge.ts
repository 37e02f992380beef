import { join } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { plural } from '../../common/units.ts';
import { claimFolder, refuseToOverwrite, saveWithReport } from '../../coordinator/output.ts';
import { REPORT_FILE } from '../../report/html.ts';
import { paragraphs, titled } from '../../report/terminal/text.ts';
import { failures } from '../../results/cases.ts';
import { readResult, toJson } from '../../results/file.ts';
import { mergeShards } from '../../results/merge.ts';
import { type Command, EXIT, valued } from '../command.ts';
import { settingFlags } from '../flags.ts';

export const merge: Command = {
  name: 'merge',
  words: ['RESULT...', 1, Number.POSITIVE_INFINITY],
  summary: 'Join the shards of one plan',
  options: { out: valued('the folder for the joined result and its report'), ...settingFlags('overwrite') },
  examples: [['merge shards/* --out joined', 'after "run --shard K/N --out shards/K" for each K']],
  run({ flags, words, json }, terminal) {
    const out = flags.out as string | undefined;
    refuseToOverwrite(out, flags.overwrite === true);
    const { result, missing } = mergeShards(words.map((name) => ({ name, result: readResult(name) })));
    const folder = claimFolder(out);
    saveWithReport(folder, result);
    const failed = failures(result);
    terminal.out(
      json
        ? toJson(result)
        : paragraphs(
            [
              `Joined ${plural(words.length, 'shard')}, ${plural(result.cases.length, 'case')}. Report: ${join(folder, REPORT_FILE)}`,
            ],
            titled('Failed', failed),
          ),
    );
    if (missing.length > 0)
      throw new InputError(
        `${missing.join(' ')} The joined result is marked incomplete. Run or resume those, and merge again with --overwrite.`,
      );
    return failed.length > 0 ? EXIT.failed : EXIT.fine;
  },
};
