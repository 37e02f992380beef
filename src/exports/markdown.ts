import { findings } from '../analysis/findings.ts';
import { trust } from '../analysis/trust.ts';
import { formatMaybe, formatNumber } from '../common/units.ts';
import { bytesPerEntry, describeRatio, failures } from '../results/cases.ts';
import { describeHardware } from '../results/environment.ts';
import type { Result } from '../results/schema.ts';

const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '@': '@&#8203;' };

/** Text that stays text: no markup, no new cell or line, and no mention of a person. */
function literal(text: string): string {
  return text
    .replaceAll(/[\r\n]+/g, ' ')
    .replaceAll(/[\\`*_[\]|~#!$]/g, '\\$&')
    .replaceAll(/[<>&@]/g, (character) => ENTITIES[character] ?? '');
}

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows.map((row) => row.map(literal))]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}

const bullets = (lines: string[]): string => lines.map((line) => `- ${literal(line)}`).join('\n');

/** For a pull request: the verdicts first, and the long table folded away. */
export function toMarkdown(result: Result): string {
  const { run, changes, comparison } = result;
  const moved = changes?.filter(({ verdict }) => verdict === 'slower' || verdict === 'faster') ?? [];
  const failed = failures(result);
  const cases = result.cases.map((item) => [
    item.id,
    item.status === 'ok' ? formatNumber(item.nsPerOp.median) : `${item.status}: ${item.reason}`,
    item.nsPerOp ? `${formatNumber(item.nsPerOp.low)} to ${formatNumber(item.nsPerOp.high)}` : '',
    ...[item.probes?.mean, item.lines?.mean, bytesPerEntry(item)].map((value) => formatMaybe(value)),
  ]);
  const blocks = [
    `### hashbench on ${literal(describeHardware(result.machine))}`,
    !run.complete && '**This run is incomplete.**',
    literal(trust(result)),
    changes &&
      `**${moved.filter(({ verdict }) => verdict === 'slower').length} of ${changes.length} cases are slower.**`,
    moved.length > 0 &&
      table(
        ['case', 'new / base', 'verdict', 'note'],
        moved.map((change) => [change.id, describeRatio(change), change.verdict, change.reason ?? '']),
      ),
    bullets([
      ...(comparison?.notes ?? []),
      ...(comparison?.missing ?? []).map((id) => `Missing: ${id}`),
      ...findings(result),
      ...failed.map((line) => `Failed: ${line}`),
    ]),
    `<details><summary>All ${cases.length} cases</summary>`,
    table(['case', 'ns per operation', 'interval', 'probes', 'cache lines', 'bytes per entry'], cases),
    bullets(run.warnings),
    '</details>',
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
