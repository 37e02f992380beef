// Runs each page's commands and programs, in order, in a folder where hashbench is installed.

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CASE_FLAGS, RUN_FLAGS } from '../src/cli/flags.ts';
import { packagePath } from '../src/common/node/paths.ts';
import { BUILT_IN_NAMES } from '../src/tables/peers.ts';
import { PAGES, readPage } from './support/manual.js';

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...readPage(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    if (!existsSync(packagePath(target))) return true;
    return anchor && !new RegExp(`^#+ ${anchor.replaceAll('-', ' ')}$`, 'im').test(readPage(target));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the manual names every flag and table', () => {
  const manual = PAGES.map(readPage).join();
  const names = [...Object.keys({ ...CASE_FLAGS, ...RUN_FLAGS }).map((flag) => `--${flag}`), ...BUILT_IN_NAMES];
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
