import { expect, onTestFinished, vi } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { compile } from '../../../src/tables/native/compile.ts';
import { execute, scratch } from '../../support/command.js';
import { findProgram, needs } from '../../support/needs.js';
import { adapter } from '../../support/sources.js';

/** Its `find` is too long for any compiler to inline by choice. */
const LONG_FIND = `volatile int sink;
template <class K, class V> struct M : std::map<K, V> {
  auto find(K key) { ${range(400)
    .map((step) => `sink = ${step};`)
    .join(' ')} return std::map<K, V>::find(key); }
};`;

needs('clang and objdump', findProgram('clang++') && findProgram('objdump')).each(['c++', 'clang++'])(
  "%s inlines hashbench's wrappers, and is left to decide about the table's own code",
  async (compiler) => {
    vi.stubEnv('CXX', compiler);
    onTestFinished(() => vi.unstubAllEnvs());
    const source = scratch().write('t.cpp', adapter('map', 'M', LONG_FIND));
    const { library } = await compile({ source, defines: ['HB_U32'], flags: ['-O2'] });
    const listing = async (loop) => (await execute('objdump', ['-C', `--disassemble=${loop}`, library])).stdout;
    expect(await listing('hb_find')).toMatch(/<M<.*>::find\(/);
    for (const loop of ['hb_find', 'hb_insert', 'hb_erase', 'hb_churn', 'hb_iterate', 'hb_replay'])
      expect(await listing(loop), loop).not.toMatch(/<(?:hb_adapter|hb_assign|hb_look_up|table_)/);
  },
);
