import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../../src/common/node/paths.ts';

export const PAGES = [
  'README.md',
  ...readdirSync(packagePath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const readPage = (page) => readFileSync(packagePath(page), 'utf8');
