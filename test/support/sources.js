// The source text of users' tables.
import { packagePath } from '../../src/common/node/paths.ts';

export const mapClass = (body) => `export default class extends Map { ${body} }`;

export const mapTable = (body = '', more = '') =>
  `export default { name: 'mine', ${more} create: () => new (class extends Map { ${body} })() };`;

/** Dozens of times slower than a Map, so that no noise can hide it. */
export const WAIT = 'for (const end = performance.now() + 0.001; performance.now() < end; );';
export const SLOW_MAP = `new (class extends Map { get(key) { ${WAIT} return super.get(key); } })()`;
export const FAST = mapTable();

export const LISTS = `#include "${packagePath('examples', 'lists.c')}"\n`;

export const adapter = (header, name, body = '') =>
  `#include <${header}>\n${body}\ntemplate <class Key, class Value> using hb_map = ${name}<Key, Value>;\n#include "hashbench_map.hpp"\n`;
