import { formatBytes, formatNumber } from '../../common/units.ts';
import { measureMachine } from '../../coordinator/processes/one-off-jobs.ts';
import { separateCores } from '../../machine/cores.ts';
import { describeMachine } from '../../machine/facts.ts';
import { activity, activityWarnings, settingWarnings } from '../../machine/noise.ts';
import { CACHE_HEAD, cacheRows, factRows, leftOutLines, probeRows } from '../../report/machine-rows.ts';
import { columns, paragraphs, titled } from '../../report/terminal/text.ts';
import { toJson } from '../../results/file.ts';
import type { Curve } from '../../results/machine-schema.ts';
import { booleanFlag, type Command, EXIT } from '../command.ts';

/** A row an octave, with a bar on a logarithmic scale. */
function curveLines(curve: Curve): string[] {
  const octaves = curve.filter(({ bytes }) => Number.isInteger(Math.log2(bytes)));
  return columns(
    octaves.map(({ bytes, ns }) => [
      formatBytes(bytes),
      `${formatNumber(ns)} ns`,
      '#'.repeat(Math.max(Math.round(5 * Math.log2(2 * ns)), 1)),
    ]),
    'rr',
  );
}

export const machine: Command = {
  name: 'machine',
  words: ['', 0, 0],
  summary: 'What this machine is, reported and measured, and what makes it noisy',
  options: { anonymous: booleanFlag('leave out the host name') },
  examples: [
    ['machine', 'cache sizes, latencies and sources of noise'],
    ['machine --json', 'the same, with the whole latency curve'],
  ],
  async run({ flags, json }, terminal) {
    const [core = 0] = separateCores();
    const before = activity();
    const { machine: found, leftOut } = await measureMachine(await describeMachine(core), terminal.signal);
    if (flags.anonymous) found.host = null;
    const warnings = [...settingWarnings(found, core), ...activityWarnings(before, activity())];
    const text = paragraphs(
      columns(factRows(found)),
      columns([CACHE_HEAD, ...cacheRows(found)]),
      titled('The time of a dependent load', curveLines(found.latency)),
      columns(probeRows(found)),
      titled('Left out', leftOutLines(leftOut)),
      titled('Noise', warnings.length > 0 ? warnings : ['No source of noise was found.']),
    );
    terminal.out(json ? toJson({ ...found, warnings, leftOut }) : text);
    return EXIT.fine;
  },
};
