import { toJson } from '../../results/file.ts';
import type { Result } from '../../results/schema.ts';
import { toCsv } from './csv.ts';
import { toLatex } from './latex.ts';
import { toMarkdown } from './markdown.ts';
import { toBencher, toGithub, toGoogleBenchmark } from './trackers.ts';

export interface ExportFormat {
  name: string;
  /** False for a format that knows a case by its id alone, and so could not tell two runs apart. */
  takesSeveral?: boolean;
  write(...results: Result[]): string;
}

export const EXPORTS: readonly ExportFormat[] = [
  { name: 'csv', takesSeveral: true, write: toCsv },
  { name: 'latex', takesSeveral: true, write: toLatex },
  {
    name: 'markdown',
    takesSeveral: true,
    write: (...results) => results.map((result) => toMarkdown(result)).join('\n'),
  },
  { name: 'gbench', write: (result) => toJson(toGoogleBenchmark(result)) },
  { name: 'bmf', write: (result) => toJson(toBencher(result, 0)) },
  { name: 'bmf1', write: (result) => toJson(toBencher(result, 1)) },
  { name: 'github', write: (result) => toJson(toGithub(result)) },
];
