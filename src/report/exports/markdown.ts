import { byGravity, formatChangeCells, gateNotes, hasMoved, regressions } from '../../analysis/gate/outcome.ts';
import { reportedTime } from '../../analysis/statistics/estimate.ts';
import { sumOf } from '../../common/collections.ts';
import { formatMaybe, formatNumber, plural } from '../../common/units.ts';
import { bytesPerEntry, failures } from '../../results/cases.ts';
import { describeHardware } from '../../results/environment.ts';
import { commitNotes } from '../../results/revisions.ts';
import type { Result } from '../../results/schema.ts';
import { printable } from '../terminal/text.ts';
import { describeAnswersAndFindings } from '../wording/answers.ts';
import { withLeftOut } from '../wording/left-out.ts';
import { describeMemoryRise } from '../wording/memory.ts';
import { trust } from '../wording/trust.ts';
import { describeVerdicts, interval, type Statement, sentences, uncomparedCases } from '../wording/words.ts';

const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '@': '@&#8203;' };

/** Escapes text so that Markdown shows it literally, control characters too: it cannot add markup, start a table cell or a line, or mention a GitHub user. */
function literal(text: string): string {
  return printable(text.replaceAll(/[\r\n]+/g, ' '))
    .replaceAll(/[\\`*_[\]|~#!$]/g, '\\$&')
    .replaceAll(/[<>&@]/g, (character) => ENTITIES[character] ?? '');
}

/** GitHub allows 65,536 characters in a comment. This limit leaves room for the closing lines, and for a few that the caller adds. */
const MAX_BYTES = 64_000;
const LONGEST_TEXT = 600;

const short = (text: string): string =>
  literal(text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text);
const row = (cells: string[]): string => `| ${cells.join(' | ')} |`;

/** A part of the document. Its `head` is always kept, and its `lines` are cut from the end if the document is too long. */
interface Block {
  head?: string[];
  lines?: string[];
}

const tableBlock = (head: string[], rows: string[][]): Block | false =>
  rows.length > 0 && {
    head: [row(head), row(head.map(() => '---'))],
    lines: rows.map((cells) => row(cells.map(short))),
  };

const bulletBlock = (lines: string[]): Block => ({ lines: lines.map((line) => `- ${short(line)}`) });

const findingLine = ({ headline, detail, scope }: Statement): string =>
  sentences(`- **${short(headline)}**`, detail && short(detail), scope && `_(${short(scope)})_`);

/**
 * Joins the blocks, and cuts their lines to fit in MAX_BYTES. Each block in turn may use the space that the
 * later blocks do not need, or half of the remaining space if that is more.
 */
function fitted(blocks: (Block | string | false | undefined)[]): string {
  const parts = blocks.flatMap((block) => (typeof block === 'string' ? { head: [block] } : block || []));
  const size = (lines: string[] = []): number => sumOf(lines, (line) => Buffer.byteLength(line) + 1);
  let remainingBytes = MAX_BYTES - sumOf(parts, ({ head }) => size(head) + 60);
  const texts = parts.map(({ head = [], lines = [] }: Block, index) => {
    const later = sumOf(parts.slice(index + 1), (part: Block) => size(part.lines));
    let left = Math.max(remainingBytes - later, remainingBytes / 2);
    const kept = lines.filter((line) => {
      left -= size([line]);
      return left >= 0;
    });
    remainingBytes -= size(kept);
    const cut = kept.length < lines.length ? ['', `And ${lines.length - kept.length} more, in the report.`] : [];
    return [...head, ...kept, ...cut].join('\n');
  });
  return `${texts.filter(Boolean).join('\n\n')}\n`;
}

/** Writes a comment for a pull request, with failures and regressions first and the table of all cases collapsed. */
export function toMarkdown(result: Result): string {
  const { run, changes, comparison } = result;
  const failing = new Set(changes && comparison ? regressions({ changes, comparison }) : []);
  const moved = byGravity(changes ?? []).filter((change) => failing.has(change) || hasMoved(change));
  const { Lost: lost = [], Missing: missing = [] } = comparison ? uncomparedCases(comparison) : {};
  const failed = failures(result);
  const undecided = [...failing].filter(({ verdict }) => verdict !== 'slower').length;
  const memory = describeMemoryRise(changes ?? []);
  const news = [
    failed.length > 0 && `${plural(failed.length, 'failure')}.`,
    lost.length > 0 && `${plural(lost.length, 'case')} lost.`,
    undecided > 0 && `${plural(undecided, 'case')} undecided, which --strict does not pass.`,
    changes && withLeftOut(describeVerdicts(changes), result.cases),
  ].filter(Boolean);
  const cases = result.cases.map((item) => [
    item.id,
    item.status === 'ok' ? formatNumber(item.nsPerOp.median) : `${item.status}: ${item.reason}`,
    item.status === 'ok' ? interval(reportedTime(item)) : '',
    ...[item.probes?.mean, item.lines?.mean, bytesPerEntry(item)].map((value) => formatMaybe(value)),
  ]);
  return fitted([
    `### hashbench on ${short(describeHardware(result.machine))}`,
    !run.complete && '**This run is incomplete.**',
    memory && `**${short(memory)}**`,
    news.length > 0 && `**${short(news.join(' '))}**`,
    bulletBlock([...failed.map((line) => `Failed: ${line}`), ...lost.map((line) => `Lost: ${line}`)]),
    tableBlock(
      ['case', 'new / base', 'verdict', 'by', 'note'],
      moved.map((change) => [...formatChangeCells(change), change.reason ?? '']),
    ),
    short(trust(result)),
    bulletBlock([
      ...commitNotes(result),
      ...(comparison?.notes ?? []),
      ...(changes && comparison ? gateNotes({ changes, comparison }) : []),
      ...missing.map((id) => `Missing: ${id}`),
    ]),
    { lines: describeAnswersAndFindings(result).map(findingLine) },
    `<details><summary>All ${cases.length} cases</summary>`,
    bulletBlock(run.warnings),
    tableBlock(['case', 'ns per operation', 'interval', 'probes', 'cache lines', 'bytes per entry'], cases),
    '</details>',
  ]);
}
