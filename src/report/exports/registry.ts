import { toJson } from '../../results/file.ts';
import type { Result } from '../../results/schema.ts';
import { toCsv } from './csv.ts';
import { toMarkdown } from './markdown.ts';
import { toBencher, toGithub, toGoogleBenchmark } from './trackers.ts';

export const EXPORTS: readonly { name: string; write(result: Result): string }[] = [
  { name: 'csv', write: toCsv },
  { name: 'markdown', write: toMarkdown },
  { name: 'gbench', write: (result) => toJson(toGoogleBenchmark(result)) },
  { name: 'bmf', write: (result) => toJson(toBencher(result, 0)) },
  { name: 'bmf1', write: (result) => toJson(toBencher(result, 1)) },
  { name: 'github', write: (result) => toJson(toGithub(result)) },
];
