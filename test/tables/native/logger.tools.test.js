import { expect } from 'vitest';
import { packagePath } from '../../../src/common/node/paths.ts';
import { readTrace } from '../../../src/keys/traces/read.ts';
import { scratch } from '../../support/command.js';
import { withCompiler } from '../../support/needs.js';
import { spellTrace } from '../../support/spell-trace.js';

withCompiler('hashbench_log.hpp logs what a program does', async () => {
  const { shell, path } = scratch();
  const { code, stderr } = await shell(
    `c++ -std=c++17 -Wall -Wextra -Werror -DMAP=std::unordered_map -I "$NATIVE" "$SOURCE" -o logged
    for part in members lives keys; do HASHBENCH_TRACE=$part ./logged $part; done
    ./logged members`,
    { NATIVE: packagePath('native'), SOURCE: packagePath('test', 'tables', 'native', 'logged.cpp') },
  );
  expect(code).toBe(0);
  expect(stderr).toBe('');
  const members = await readTrace(path('members'), {});
  const lives = await readTrace(path('lives'), {});
  const keys = await readTrace(path('keys'), {});
  const minusOne = 2n ** 64n - 1n;
  expect(spellTrace(members)).toBe(
    `reserve 16; reserve 100; set ${minusOne}; set 2; set 2; set 3; set 3; set 3; get 3; get 4; get 2; iterate; get 2; delete 2; take 3; take ${minusOne}; clear; drop`,
  );
  expect(spellTrace(lives)).toBe(
    'set 1; set 2; delete 1; copy 0 @1; drop @1; set 3 @1; drop @1; get 2; set 4 @2; get 4 @2; drop @2; drop',
  );
  expect(keys.summary).toMatchObject({ distinctKeys: 11, maps: 3 });
  expect(spellTrace(keys).split('; drop')[0].split('; set ').slice(-9)).toEqual([
    '007 @1',
    '7 @1',
    ' @1',
    ' a,"b" @1',
    'two\\x0alines @1',
    'café @1',
    '\\xff @1',
    '\\x5cxff @1',
    '7 @2',
  ]);
});
