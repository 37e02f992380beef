import { expect } from 'vitest';
import { scratch, TINY } from '../../support/command.js';
import { withRust } from '../../support/needs.js';
import { unfinished } from '../../support/runs.js';

const EVERY = ['--workload', 'hit,miss,chain,aged,insert,grow,copy,delete,churn,iterate,mixed'];
const TRACE = 'set,4294967295\nset,4294967294\nset,0\nget,4294967295\ndel,4294967294\nget,4294967294\nget,0\n';

withRust("Rust's HashMap runs every workload, and the starter takes hashbench's hash", async () => {
  const { json, hashbench, write } = scratch({ 'log.csv': TRACE });
  const run = await json('run', ...TINY, ...EVERY, '--trace', 'log.csv', '--table', 'rust', '--key-type', 'u32,string');
  expect(unfinished(run.data.cases)).toEqual([]);
  expect(run.data.cases).toHaveLength(24);
  await hashbench('init', '--language', 'rust');
  const { data } = await json('run', ...TINY, '--table', 'table.rs', '--key-type', 'u64', '--same-hash');
  expect(data.cases).toMatchObject([{ status: 'ok', hash: 'mix', bytesExact: true }]);
  write('bad.rs', 'type Map<K, V> = std::marker::PhantomData<(K, V)>;\ninclude!(env!("HASHBENCH"));');
  expect((await hashbench('run', ...TINY, '--table', 'bad.rs')).stderr.split('\n')[0]).toMatch(
    /the type has no \w+\(\)/,
  );
});
