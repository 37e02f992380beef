// The C peers, which scripts/test-arm.sh also builds for Arm.
import { expect, test } from 'vitest';
import { packagePath } from '../../../src/common/node/paths.ts';
import { compile } from '../../../src/tables/native/compile.ts';
import { nativeInstance } from '../../../src/tables/native/instance.ts';
import { WORKLOADS } from '../../../src/workloads/registry.ts';
import { BatchTimer } from '../../../workers/worker/batch-timer.ts';
import { withCompiler } from '../../support/needs.js';
import { prepareWorkload, workspace } from '../../support/tables.js';

const PLAIN = WORKLOADS.filter(({ name, shared }) => shared !== 'only' && !/^(?:udb3|trace|clone)/.test(name));
/** c-tuned has code for each target. */
const BUILDS = [
  ['linear'],
  ['quadratic'],
  ['double'],
  ['cuckoo'],
  ['cuckoo-branchless'],
  ['tuned'],
  ...(process.arch === 'x64' ? [['tuned', '-march=x86-64']] : []),
];

for (const [name, ...flags] of process.platform === 'win32' ? [] : BUILDS) {
  withCompiler(`c-${name} ${flags} gives the right answers in every workload`, async () => {
    for (const keyType of name === 'tuned' ? ['u32', 'u64'] : ['u32', 'u64', 'u128', 'string']) {
      const source = packagePath('native', 'peers', `${name}.c`);
      const { library } = await compile({ source, defines: [`HB_${keyType.toUpperCase()}`], flags });
      for (const { name: workload } of PLAIN) {
        for (const keys of ['uniform', 'dense']) {
          // Just below the load at which c-tuned grows, so that many of its buckets are full.
          const prepared = prepareWorkload({ slots: 2048, entries: 458, listLength: 2 ** 14, workload, keyType, keys });
          const table = nativeInstance({ library, counting: false, seed: 1, hugePages: false }, workspace);
          const timer = new BatchTimer(table, prepared);
          prepared.setUp?.(table);
          const runAndAudit = () => {
            for (let batch = 0; batch < 40; batch++) timer.runBatch();
            timer.audit();
          };
          expect(runAndAudit, `${keyType} ${keys} ${workload}`).not.toThrow();
          table.close();
        }
      }
    }
  });
}

test.runIf(process.env.EXPECTED_ARCHITECTURE)('the tests run on the architecture that was meant', () => {
  expect(process.arch).toBe(process.env.EXPECTED_ARCHITECTURE);
});
