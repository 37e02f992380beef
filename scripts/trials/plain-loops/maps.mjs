// Plain loops on a Map, or on the library's table, with no harness. Usage: node maps.mjs js-map|js-tuned, and then as maps.cpp.
import { readFileSync } from 'node:fs';

const OPERATIONS = 2 ** 19;
const PASSES = 3;
const [name, workload, count, file] = process.argv.slice(2);
const entries = Number(count);
const isText = file !== undefined;
const library = name === 'js-tuned' && (await import('hashbench'));
const create = () => (library ? library.createTable({ keyType: isText ? 'string' : 'u32' }) : new Map());

const below = (limit) => Math.floor(Math.random() * limit);
const all = isText
  ? readFileSync(file, 'latin1').trim().split('\n')
  : Uint32Array.from({ length: entries + OPERATIONS }, () => below(2 ** 32));

const scratch = Buffer.alloc(4096);

/** Each string is a copy, as if it had been read from input, that some Map has seen before. */
function listOf(length, keyAt) {
  if (!isText) return Uint32Array.from({ length }, (_, i) => keyAt(i));
  const list = Array.from({ length }, (_, i) => scratch.toString('latin1', 0, scratch.write(keyAt(i), 'latin1')));
  const seen = new Map();
  for (const key of list) seen.delete(key);
  return list;
}

function nanoseconds(work, table, list) {
  const start = performance.now();
  globalThis.sink = work(table, list);
  return 1e6 * (performance.now() - start);
}

/** The first third of the passes warms the compiler up. */
function warmMean(times) {
  const warm = times.slice(Math.floor(times.length / 3));
  return warm.reduce((sum, time) => sum + time) / warm.length;
}

function fill(table, list) {
  for (let i = 0; i < list.length; i++) table.set(list[i], i);
  return table;
}

function find(table, list) {
  let sum = 0;
  for (let i = 0; i < list.length; i++) sum = (sum + (table.get(list[i]) ?? 0)) | 0;
  return sum;
}

function empty(table, list) {
  for (let i = 0; i < list.length; i++) table.delete(list[i]);
  return table.size;
}

function iterate(table) {
  let sum = 0;
  for (const [, value] of table) sum = (sum + value) | 0;
  return sum;
}

/** The first `entries` of the keys are stored, and the rest are absent. */
function lookups(hits) {
  const stored = listOf(entries, (i) => all[i]);
  const table = fill(create(), stored);
  const queries = listOf(OPERATIONS, () => all[hits ? below(entries) : entries + below(all.length - entries)]);
  return warmMean(Array.from({ length: PASSES }, () => nanoseconds(find, table, queries))) / OPERATIONS;
}

function shuffled(list) {
  const order = list.slice();
  for (let i = 1; i < order.length; i++) {
    const other = below(i + 1);
    [order[i], order[other]] = [order[other], order[i]];
  }
  return listOf(order.length, (i) => order[i]);
}

/** Each table gets other keys, or the branch predictor would learn a small one. Neither kind can reserve room. */
function wholes() {
  const length = Math.ceil(OPERATIONS / entries);
  const sets = Array.from({ length }, (_, set) => listOf(entries, (i) => all[set * entries + i]));
  const orders = workload === 'delete' ? sets.map(shuffled) : [];
  const times = Array.from({ length: PASSES * length }, (_, pass) => {
    const table = create();
    const filling = nanoseconds(fill, table, sets[pass % length]);
    if (workload === 'delete') return nanoseconds(empty, table, orders[pass % length]);
    return workload === 'iterate' ? nanoseconds(iterate, table) : filling;
  });
  return warmMean(times) / entries;
}

console.log(workload === 'hit' || workload === 'miss' ? lookups(workload === 'hit') : wholes());
