// A flag that is given twice is joined or refused, and never dropped.
import { expect, onTestFinished, test, vi } from 'vitest';
import { COMMANDS } from '../../src/cli/program.ts';
import { scratch } from '../support/command.js';

/** What the command is given for this line, or the message that refuses it. */
async function parse(name, ...words) {
  const command = COMMANDS.find((each) => each.name === name);
  const run = vi.spyOn(command, 'run').mockReturnValue(0);
  onTestFinished(() => run.mockRestore());
  const { stderr } = await scratch().hashbench(name, ...Array(command.words[1]).fill('word'), ...words);
  const given = run.mock.calls[0]?.[0];
  run.mockRestore();
  return given ?? stderr;
}

test.each([
  ['--pages small --pages huge', '--pages small,huge'],
  ['--table linear,double --table cuckoo', '--table linear,double,cuckoo'],
  ['--copies 1 --copies=2', '--copies 1,2'],
  ['--slots 2^10 --slots 64k', '--slots 2^10,64k'],
  ['--no-grown --grown', '--grown no,yes'],
  ['--cache-sizes 48K --cache-sizes 2M', '--cache-sizes 48K,2M'],
  ['--gate-on time --gate-on probes', '--gate-on time,probes'],
  ['--op-map a=set --op-map b=skip', '--op-map a=set,b=skip'],
  ['--seed 1 --seed 1', '--seed 1'],
])('%s is %s', async (twice, once) => {
  const { settings } = await parse('run', ...once.split(' '));
  expect(Object.keys(settings)).toHaveLength(1);
  expect((await parse('run', ...twice.split(' '))).settings).toEqual(settings);
});

test('flags for the compiler are joined with a space', async () => {
  expect((await parse('run', '--cflags=-O1', '--cflags=-DA')).flags.cflags).toBe('-O1 -DA');
});

test.each([
  ['run --seed 2 --seed 1', '--seed takes one value, and was given 2 and 1.'],
  ['run --out a --out b', '--out takes one value'],
  ['run --first 5 --first 6', '--first takes one value'],
  ['run --refine --no-refine', '--refine is turned both on and off'],
  ['export --format csv --format latex', '--format takes one value'],
  ['show --json --json=false', '--json is turned both on and off'],
])('%s is refused', async (line, message) => {
  expect(await parse(...line.split(' '))).toContain(message);
});
