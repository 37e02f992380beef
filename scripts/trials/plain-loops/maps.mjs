// Plain loops on a Map, or on the library's table, with no harness. Usage: node maps.mjs js-map|js-tuned u32|u64|string, and then as maps.cpp.
const OPERATIONS = 2 ** 18;
const PASSES = 5;
const [name, keyType, workload, count] = process.argv.slice(2);
const entries = Number(count);
const library = name === 'js-tuned' && (await import('hashbench'));
const create = () => (library ? library.createTable({ keyType }) : new Map());
const toValue = keyType === 'u64' ? BigInt : Number;

const below = (limit) => Math.floor(Math.random() * limit);
const scratch = Buffer.alloc(24);

function randomKey() {
  if (keyType === 'u32') return below(2 ** 32);
  if (keyType === 'u64') return (BigInt(below(2 ** 32)) << 32n) | BigInt(below(2 ** 32));
  const length = 8 + below(17);
  for (let i = 0; i < length; i++) scratch[i] = 97 + below(26);
  return scratch.toString('latin1', 0, length);
}

/** A string or a bigint is a copy, as if it had been read from input. */
function copyKey(key) {
  if (keyType === 'string') return scratch.toString('latin1', 0, scratch.write(key, 'latin1'));
  return keyType === 'u64' ? BigInt(String(key)) : key;
}

/** Some Map has seen each string before, so it has its hash. */
function makeKeyList(length, keyAt) {
  const list = (keyType === 'u32' ? Uint32Array : Array).from({ length }, (_, i) => keyAt(i));
  const seen = new Map();
  if (keyType === 'string') for (const key of list) seen.delete(key);
  return list;
}

function nanoseconds(work, table, list) {
  const start = performance.now();
  globalThis.sink = work(table, list);
  return 1e6 * (performance.now() - start);
}

/** The median of some passes, of which the first warms the compiler up. */
function typical(pass) {
  return Array.from({ length: PASSES }, (_, i) => pass(i)).sort((left, right) => left - right)[PASSES >> 1];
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

const clone = (table) => new Map(table).size;

/** Each pass has other queries, as in maps.cpp. */
function lookups(hits) {
  const stored = makeKeyList(entries, randomKey);
  const table = fill(create(), stored);
  const query = hits ? () => copyKey(stored[below(entries)]) : randomKey;
  const lists = Array.from({ length: PASSES }, () => makeKeyList(OPERATIONS, query));
  return typical((pass) => nanoseconds(find, table, lists[pass])) / OPERATIONS;
}

function shuffled(list) {
  const order = list.slice();
  for (let i = 1; i < order.length; i++) {
    const other = below(i + 1);
    [order[i], order[other]] = [order[other], order[i]];
  }
  return makeKeyList(order.length, (i) => copyKey(order[i]));
}

/** Each table gets other keys, or the branch predictor would learn a small one. Neither kind can reserve room. */
function wholes() {
  const length = Math.ceil(OPERATIONS / entries);
  const sets = Array.from({ length }, () => makeKeyList(entries, randomKey));
  const orders = workload === 'delete' ? sets.map(shuffled) : [];
  const full = ['iterate', 'clone'].includes(workload) && fill(create(), sets[0]);
  function timeWorkload(set) {
    if (workload === 'iterate') return nanoseconds(iterate, full);
    if (workload === 'clone') return nanoseconds(clone, full);
    if (workload === 'delete') return nanoseconds(empty, fill(create(), sets[set]), orders[set]);
    return nanoseconds(fill, create(), sets[set]);
  }
  return typical(() => sets.reduce((sum, _, set) => sum + timeWorkload(set), 0)) / (length * entries);
}

console.log(workload === 'hit' || workload === 'miss' ? lookups(workload === 'hit') : wholes());
