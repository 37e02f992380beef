// Reads the command line, runs a command, and turns every ending into an exit code.

import { closest } from 'fastest-levenshtein';
import yargs, { type Argv } from 'yargs';
import { unique } from '../common/collections.ts';
import { describeThrown, InputError, Interrupted } from '../common/errors.ts';
import { named } from '../common/names.ts';
import { isOutOfMemory, lackOfMemory } from '../common/node/memory.ts';
import { VERSION } from '../coordinator/start.ts';
import { checkOptions, FLAGS, settingsAmong } from '../plan/options.ts';
import { printable } from '../report/terminal/text.ts';
import { AXES, toFlagName } from '../results/axes.ts';
import { type Arguments, booleanFlag, type Command, EXIT, say, type Terminal } from './command.ts';
import { ab } from './commands/ab.ts';
import { bisect } from './commands/bisect.ts';
import { compare } from './commands/compare.ts';
import { exportResult } from './commands/export.ts';
import { history } from './commands/history.ts';
import { init } from './commands/init.ts';
import { listCommand } from './commands/list.ts';
import { machine } from './commands/machine.ts';
import { merge } from './commands/merge.ts';
import { report } from './commands/report.ts';
import { runCommand } from './commands/run.ts';
import { show } from './commands/show.ts';
import { CASE_FLAGS } from './flags.ts';

export const COMMANDS: readonly Command[] = [
  runCommand,
  show,
  listCommand,
  machine,
  report,
  ab,
  bisect,
  compare,
  history,
  merge,
  exportResult,
  init,
];

function parser(usage: string, examples: Command['examples']): Argv {
  const settings = {
    'parse-numbers': false,
    'parse-positional-numbers': false,
    'dot-notation': false,
    'camel-case-expansion': false,
    'short-option-groups': false,
  };
  return yargs()
    .scriptName('hashbench')
    .usage(usage)
    .locale('en')
    .parserConfiguration(settings)
    .help(false)
    .version(false)
    .option('help', { ...booleanFlag('show this help'), alias: 'h' })
    .example(examples.map(([command, meaning]) => [`hashbench ${command}`, meaning]))
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .fail((message, thrown) => {
      throw new InputError(
        `${message || describeThrown(thrown)}. Give it a value; one that starts with a dash is written --flag=-value.`,
      );
    });
}

function overview(): Promise<string> {
  const top = parser(
    'hashbench COMMAND\n\nA benchmark harness for hash tables. Each command has its own --help.',
    COMMANDS.flatMap(({ examples }) => examples.slice(0, 1)).slice(0, 5),
  );
  for (const { name, words, summary } of COMMANDS)
    top.command(`${name} ${words[0].toLowerCase().replaceAll(/(?<=^| )(\w+)(\.*)/g, '<$1$2>')}`.trim(), summary);
  return top
    .option('version', booleanFlag('show the version'))
    .epilogue('Exit codes: 0 fine, 1 regression, 2 bad usage or input, 3 a case failed, 130 interrupted.')
    .getHelp();
}

/** These take several values in one, with this between them. */
const JOINED_BY: Record<string, string> = {
  cflags: ' ',
  'base-cflags': ' ',
  'new-cflags': ' ',
  'cache-sizes': ',',
  'gate-on': ',',
  'key-column': ',',
  'op-map': ',',
};

/** A flag that is given several times has all its values if it takes a list, and is refused if it does not and they differ. */
function joinRepeated(name: string, values: unknown[]): unknown {
  if (name in CASE_FLAGS) return values;
  if (Object.hasOwn(JOINED_BY, name)) return values.join(JOINED_BY[name]);
  const distinct = unique(values);
  if (distinct.length === 1) return distinct[0];
  throw new InputError(`--${name} takes one value, and was given ${distinct.join(' and ')}. Give it once.`);
}

/** yargs keeps only the last word on a flag that is on or off, so each of those words is read by itself. */
function refuseContradictions(reader: Argv, words: readonly string[], { options }: Command): void {
  for (const name of ['json', ...Object.keys(options).filter((each) => options[each]?.type === 'boolean')]) {
    const places = [...words.keys()].filter(
      (index) => words[index]?.replace(/^--(?:no-)?|=.*/g, '') === name && words[index]?.startsWith('--'),
    );
    const answerAt = (index: number): unknown =>
      reader.parseSync(words.slice(index, index + (/^(?:true|false)$/.test(words[index + 1] ?? '') ? 2 : 1)))[name];
    if (places.length > 1 && unique(places.map(answerAt)).length > 1)
      throw new InputError(`--${name} is turned both on and off. Give it once.`);
  }
}

function readArguments(command: Command, parsed: { _: (string | number)[] } & Record<string, unknown>): Arguments {
  const { _: words, $0: _script, json, ...given } = parsed;
  const known = [...Object.keys(command.options), 'json', 'help'];
  const entries = Object.entries(given).map(([name, value]) => {
    if (!known.includes(name))
      throw new InputError(
        `"hashbench ${command.name}" has no flag --${name}. Did you mean --${closest(name, known)}?`,
      );
    const isMissing = (each: unknown): boolean =>
      each === '' || (each === false && command.options[name]?.type === 'string');
    if ([value].flat().some(isMissing))
      throw new InputError(`--${name} needs a value. See "hashbench ${command.name} --help".`);
    return [
      name.replaceAll(/-(.)/g, (_, letter) => letter.toUpperCase()),
      Array.isArray(value) ? joinRepeated(name, value) : value,
    ];
  });
  const [usage, minWords, maxWords] = command.words;
  if (words.length < minWords || words.length > maxWords) {
    const count = words.length < minWords ? 'Too few arguments' : `Too many arguments (at most ${maxWords})`;
    throw new InputError(
      `${count}. Usage: hashbench ${command.name} ${usage}\nFor example: hashbench ${command.examples[0]?.[0]}`,
    );
  }
  const flags = Object.fromEntries(entries);
  return { flags, settings: checkOptions(settingsAmong(flags), FLAGS), words: words.map(String), json: json === true };
}

/** An axis that is on or off stands alone, or takes a list of yes and no. Alone, one must not take a suite's name for its value. */
function withAnswers(words: readonly string[]): string[] {
  return words.map((word, index) => {
    const [, no, name] = /^--(no-)?(.+)$/.exec(word) ?? [];
    const isToggle = Object.entries(AXES).some(
      ([field, { defaultValue }]) => toFlagName(field) === name && defaultValue === false,
    );
    const isAnswered = !no && /^(?:yes|no|true|false)(?:,|$)/.test(words[index + 1] ?? '');
    if (!isToggle || isAnswered) return word;
    return `--${name}=${no ? 'no' : 'yes'}`;
  });
}

async function dispatch([name, ...rest]: string[], terminal: Terminal): Promise<number> {
  if (name === undefined) throw new InputError(`${await overview()}\n\nName a command.`);
  if (name === 'help' && rest[0]) return dispatch([rest[0], '--help'], terminal);
  if (['--version', '--help', '-h', 'help'].includes(name)) {
    terminal.out(`${name === '--version' ? VERSION : await overview()}\n`);
    return EXIT.fine;
  }
  if (name.startsWith('-'))
    throw new InputError(
      `Name a command before its flags, as in "hashbench run ${name}". "hashbench --help" lists them.`,
    );
  const command = named('command', name, COMMANDS);
  const reader = parser(`hashbench ${name} ${command.words[0]}\n\n${command.summary}.`, command.examples).options({
    ...command.options,
    json: booleanFlag("print the command's data as JSON, and nothing else"),
  });
  refuseContradictions(reader, rest, command);
  const parsed = reader.parseSync(withAnswers(rest));
  if (!parsed.help) return command.run(readArguments(command, parsed), terminal);
  terminal.out(`${await reader.getHelp()}\n`);
  return EXIT.fine;
}

export async function main(words: string[], terminal: Terminal): Promise<number> {
  try {
    return await dispatch(words, terminal);
  } catch (caught) {
    const thrown = isOutOfMemory(caught) ? lackOfMemory() : caught;
    if (thrown instanceof Interrupted || terminal.signal.aborted) {
      say(terminal, 'Interrupted.');
      return EXIT.interrupted;
    }
    const isBug = !(thrown instanceof InputError);
    const details = isBug && process.env.HASHBENCH_DEBUG && thrown instanceof Error ? thrown.stack : undefined;
    const message =
      details ??
      `${describeThrown(thrown)}${isBug ? '\nThis is a fault in hashbench. Set HASHBENCH_DEBUG=1 for the details to report.' : ''}`;
    terminal.err.write(`${message.split('\n').map(printable).join('\n')}\n`);
    return EXIT.badInput;
  }
}
