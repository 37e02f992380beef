import { expect } from 'vitest';
import { packagePath } from '../../../src/common/node/paths.ts';
import { scratch, TINY } from '../../support/command.js';
import { withCompiler, withMaps } from '../../support/needs.js';
import { unfinished } from '../../support/runs.js';
import { adapter } from '../../support/sources.js';

const EVERY = ['--workload', 'hit,miss,chain,aged,insert,grow,copy,delete,churn,iterate,mixed'];
const TRACE = 'set,4294967295\nset,4294967294\nset,0\nget,4294967295\ndel,4294967294\nget,4294967294\nget,0\n';

withMaps('packaged maps run every workload with the three-line adapter, with any key', async () => {
  const { json } = scratch({
    'hop.cpp': adapter('tsl/hopscotch_map.h', 'tsl::hopscotch_map'),
    'sparse.cpp': adapter('sparsehash/sparse_hash_map', 'google::sparse_hash_map'),
    'log.csv': TRACE,
  });
  const run = await json(
    'run',
    ...TINY,
    ...EVERY,
    '--trace',
    'log.csv',
    '--table',
    'hop.cpp,sparse.cpp,tsl-robin,dense,pbds',
  );
  expect(unfinished(run.data.cases)).toEqual([]);
  expect(run.data.cases).toHaveLength(60);
  expect(
    unfinished(
      (await json('run', ...TINY, '--key-type', 'string', '--workload', 'churn', '--table', 'dense,pbds')).data.cases,
    ),
  ).toEqual([]);
});

withCompiler('a class that does not fit is told what it lacks, first', async () => {
  const body = 'template <class K, class V> struct M : std::map<K, V> { void erase() {} };';
  const { code, stderr } = await scratch({ 't.cpp': adapter('map', 'M', body) }).hashbench(
    'run',
    ...TINY,
    '--table',
    't.cpp',
  );
  expect(code).toBe(2);
  expect(stderr.split('\n')[0]).toMatch(/the class has no erase\(key\) or remove\(key\)\.$/);
});

withCompiler('large values reach the four schemes, C and C++', async () => {
  const tables = `linear,quadratic,double,cuckoo,c-linear,std,${packagePath('examples', 'lists.c')}`;
  const run = await scratch().json(
    'run',
    ...TINY,
    '--table',
    tables,
    '--value-bytes',
    '56',
    '--workload',
    'churn,mixed',
  );
  expect(unfinished(run.data.cases)).toEqual([]);
  for (const { id, bytes, entries } of run.data.cases) expect(bytes / entries, id).toBeGreaterThanOrEqual(64);
  expect(run.data.cases[0].id).toBe('linear/mix/u64/uniform/churn/2^8/0.45/v56');
});
