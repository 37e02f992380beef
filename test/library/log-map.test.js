import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { readTrace } from '../../src/keys/file/trace/read.ts';
import { logMap } from '../../src/library/log-map.ts';
import { packagePath } from '../../src/system/paths.ts';
import { scratch } from '../support/command.js';
import { spell } from '../support/spell-trace.js';

test('logMap logs Maps and Sets as it goes', async () => {
  const { shell, path } = scratch({
    'program.mjs': `import { statSync } from 'node:fs';
      import { logMap } from '${pathToFileURL(packagePath('dist', 'src', 'index.js'))}';
      const [map, set] = [logMap(new Map([['007', 1]]), 'log'), logMap(new Set(), './log')];
      map.set('', 2).set('a,"b"', 3);
      set.add(map.keys().next().value);
      console.log(map instanceof Map, map.get(''), map.has('x'), [...map].length, map.delete(''), map.size);
      set.forEach(() => {});
      map.clear();
      const objects = logMap(new Map(), 'long');
      for (let count = 0; count < 20000; count++) objects.set({}, 0).set(-count, 0);
      console.log(statSync('long').size > 400000);`,
  });
  expect((await shell('"$NODE" program.mjs', { NODE: process.execPath })).stdout).toBe('true 2 false 3 true 2\ntrue\n');
  expect(spell(await readTrace(path('log'), {}))).toBe(
    'set 007; set ; set a,"b"; set 007 @1; get ; get x; iterate; delete ; iterate @1; clear',
  );
  expect(await readTrace(path('long'), {})).toMatchObject({ keyType: 'u64', count: 40_000 });
});

test('logMap names what is wrong with its arguments', () => {
  expect(() => logMap({}, 'log')).toThrow(/a Map or a Set/);
  expect(() => logMap(new Map(), scratch().path('absent', 'log'))).toThrow(/Cannot write/);
});
