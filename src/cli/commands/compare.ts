import { storedRunFindings } from '../../analysis/gate/compare.ts';
import { buildGateOutcome } from '../../analysis/gate/outcome.ts';
import { at } from '../../common/collections.ts';
import { findConfig, loadConfig } from '../../plan/config-file.ts';
import { verdictsText } from '../../report/terminal/verdicts.ts';
import { failures } from '../../results/cases.ts';
import { readResult, toJson } from '../../results/file.ts';
import { readBaseline } from '../../results/folder.ts';
import { type Command, EXIT, say, valued } from '../command.ts';
import { gateFlags, settingFlags } from '../flags.ts';
import { verdictCode } from '../outcome.ts';

export const compare: Command = {
  name: 'compare',
  words: ['BASE NEW', 2, 2],
  summary: 'Compare two stored results; exit 1 if NEW is slower',
  options: gateFlags('all but the last', {
    config: valued('a config file, for its gate [bench.config.ts, if there is one]'),
    ...settingFlags('force'),
  }),
  examples: [
    ['compare nights/monday nights/tuesday', 'two runs'],
    ['compare nights/ today/ --threshold 10%', 'a run against the recent ones in a folder'],
  ],
  async run({ flags, settings, words, json }, terminal) {
    const rules = { ...(await loadConfig(findConfig(flags.config))), ...settings };
    const next = readResult(at(words, 1));
    const bases = readBaseline(at(words, 0), next.machine, (message) => say(terminal, message), next.run.startedAt);
    const { changes, comparison } = buildGateOutcome(storedRunFindings(bases, next, rules));
    terminal.out(json ? toJson({ changes, comparison }) : verdictsText(changes, comparison));
    const broken = failures({ ...next, cases: [] });
    for (const line of broken) say(terminal, `Failed: ${line}`);
    return broken.length > 0 ? EXIT.failed : verdictCode({ changes, comparison }, terminal);
  },
};
