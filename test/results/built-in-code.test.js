import { expect, test } from 'vitest';
import { isBuiltInChange } from '../../src/results/built-in-code.ts';
import { softwareChanges } from '../../src/results/environment.ts';
import { makeResult } from '../support/results.js';

const compiled = (name, digest, more = {}) =>
  makeResult([], { tables: [{ name, argument: name, digest, compiler: 'gcc 12', ...more.table }], ...more.result });
const isChanged = (table, before, after) => isBuiltInChange(before, after, { table, keyType: 'u32' });

test("a twin's new digest is hashbench's change, unless the system may have made it", () => {
  const twin = (digest, more) => compiled('c-double', digest, more);
  expect(softwareChanges(twin('a'), twin('b'))).toEqual(["hashbench's own code for c-double"]);
  const elsewhere = { table: { compiler: 'gcc 14' } };
  expect(isChanged('c-double', twin('a'), twin('b', elsewhere))).toBe(false);
  const withKernel = (digest) => ({ result: { kernels: { 'double.u32': digest } } });
  expect(isChanged('c-double', twin('a', withKernel('a')), twin('b', { ...elsewhere, ...withKernel('b') }))).toBe(true);
});

test.each([
  ['boost', 'boost'],
  ['c-double', 'my/c-double.c'],
])("%s, given as %s, is not hashbench's own code", (name, argument) => {
  const [before, after] = ['a', 'b'].map((digest) => compiled(name, digest, { table: { argument } }));
  expect(softwareChanges(before, after)).toEqual([`the source of ${name}: a → b`]);
});

test("a result without the digest of the library's table is from an older hashbench", () => {
  const recorded = makeResult([], { kernels: { 'js-tuned.u32': 'a' } });
  expect(isChanged('js-tuned', makeResult([]), recorded)).toBe(true);
  expect(isChanged('js-tuned', recorded, recorded)).toBe(false);
});
