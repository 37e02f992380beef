import { expect, test } from 'vitest';
import { shrunk } from '../../src/plan/controls.ts';

test('a control fits in L1, and keeps the load', () => {
  const item = { slots: 2 ** 22, entries: 3 * 2 ** 20, keyType: 'u32' };
  expect(shrunk({ case: item, source: { kind: 'kernel' } })).toMatchObject({ slots: 2048, entries: 1536 });
  expect(shrunk({ case: item, source: { kind: 'native' } })).toMatchObject({ slots: 512, entries: 384 });
});
