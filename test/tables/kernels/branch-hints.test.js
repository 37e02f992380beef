// V8 ignores a branch hint that is out of place, so nothing else would notice one.
import { expect, test } from 'vitest';
import { OP, Reader, readSections, SECTION } from '../../../scripts/build/wasm-binary.ts';
import { moduleBytes } from '../../../src/tables/wasm/instantiate.ts';

test.each(['linear.u32', 'cuckoo.string', 'tuned.u64'])('each hint of %s lies on a branch', (name) => {
  const module = new WebAssembly.Module(moduleBytes(name));
  const imported = WebAssembly.Module.imports(module).filter(({ kind }) => kind === 'function').length;
  const bodies = new Reader(readSections(moduleBytes(name)).get(SECTION.code)).list((reader) => reader.sized());
  const [section] = WebAssembly.Module.customSections(module, 'metadata.code.branch_hint');
  const hinted = new Reader(new Uint8Array(section)).list((reader) => {
    const body = bodies[reader.number() - imported];
    return reader.list(() => [body[reader.number()], reader.sized()][0]);
  });
  expect(hinted.flat().length).toBeGreaterThan(20);
  expect(hinted.flat().filter((op) => op !== OP.if && op !== OP.brIf)).toEqual([]);
});
