// Plain loops on a Map, or on the library's table, with no harness. Usage: node maps.mjs js-map|js-tuned u32|u64|string, and then as maps.cpp.
import { randomFillSync } from 'node:crypto';
import { readFileSync } from 'node:fs';

const OPERATIONS = 2 ** 19;
const PASSES = 5;
const [name, keyType, workload, count, file] = process.argv.slice(2);
const entries = Number(count);
const library = name === 'js-tuned' && (await import('hashbench'));
const create = () => (library ? library.createTable({ keyType }) : new Map());
const toValue = keyType === 'u64' ? BigInt : Number;

const below = (limit) => Math.floor(Math.random() * limit);
const Words = keyType === 'u64' ? BigUint64Array : Uint32Array;
const all = file ? readFileSync(file, 'latin1').trim().split('\n') : randomFillSync(new Words(entries + OPERATIONS));

const scratch = Buffer.alloc(4096);

/** Each string is a copy, as if it had been read from input, that some Map has seen before. */
function listOf(length, keyAt) {
  if (!file) return (keyType === 'u32' ? Uint32Array : Array).from({ length }, (_, i) => keyAt(i));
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

/** The median of some passes, of which the first warms the compiler up. */
function typical(pass) {
  return Array.from({ length: PASSES }, pass).sort((left, right) => left - right)[PASSES >> 1];
}

function fill(table, list) {
  for (let i = 0; i < list.length; i++) table.set(list[i], toValue(i));
  return table;
}

function find(table, list) {
  let sum = 0;
  for (let i = 0; i < list.length; i++) sum = (sum + Number(table.get(list[i]) ?? 0)) | 0;
  return sum;
}

function empty(table, list) {
  for (let i = 0; i < list.length; i++) table.delete(list[i]);
  return table.size;
}

function iterate(table) {
  let sum = 0;
  for (const [, value] of table) sum = (sum + Number(value)) | 0;
  return sum;
}

/** The first `entries` of the keys are stored, and the rest are absent. */
function lookups(hits) {
  const stored = listOf(entries, (i) => all[i]);
  const table = fill(create(), stored);
  const queries = listOf(OPERATIONS, () => all[hits ? below(entries) : entries + below(all.length - entries)]);
  return typical(() => nanoseconds(find, table, queries)) / OPERATIONS;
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
  const full = workload === 'iterate' && fill(create(), sets[0]);
  function timeOf(set) {
    if (workload === 'iterate') return nanoseconds(iterate, full);
    if (workload === 'delete') return nanoseconds(empty, fill(create(), sets[set]), orders[set]);
    return nanoseconds(fill, create(), sets[set]);
  }
  return typical(() => sets.reduce((sum, _, set) => sum + timeOf(set), 0)) / (length * entries);
}

console.log(workload === 'hit' || workload === 'miss' ? lookups(workload === 'hit') : wholes());
