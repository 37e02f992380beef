// Reads a trace: its format gives rows, its columns are found in the first of them, and each row gives operations.
import { createHash } from 'node:crypto';
import { sumOf } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { plural } from '../../common/units.ts';
import type { LeftOut, ValueSize } from '../../results/key-file-schema.ts';
import { type Bytes, displayName, READ_FIRST } from '../files/bytes.ts';
import { Collector, type KeyFile } from '../files/collector.ts';
import { type Rows, withRows } from '../files/formats.ts';
import { notationFor } from '../files/layout.ts';
import type { Row } from '../files/rows.ts';
import type { Piece } from '../files/text.ts';
import { CLEAR, LIFE, RESERVE, type Trace, type TraceSummary } from '../source.ts';
import { describeColumns, findTraceLayout, type TraceHints } from './columns.ts';
import { ExtraCells } from './extra-cells.ts';
import { type Clues, COMMENTS, countLeftOut, ODD_SIZES, type TraceFormat } from './formats/format.ts';
import { TRACE_FORMATS } from './formats/registry.ts';
import { delimited, spaced } from './formats/tables.ts';
import { isKeyless, Operations, SKIP } from './operations.ts';
import { followTrace, withNumbersReused } from './replay.ts';
import { MAX_OPERATIONS, type ReadSteps, StepReader } from './steps.ts';

export interface TraceFile extends KeyFile {
  trace: Trace;
  /** The planner adds `dependsOnOrder`; see `TraceAnswers`. */
  summary: TraceSummary & { language?: string; dependsOnOrder?: true; leftOut: LeftOut[]; values?: ValueSize[] };
  /** True if its logger tells of the lives of maps. */
  hasLives: boolean;
}

/** JavaScript does not tell when a map's life ends. In a trace with more maps than this, each is taken to end with its last operation. */
const FEW_MAPS = 64;
const MAX_NAMED = 12;

/** Returns the trace's digest. A trace of only gets, sets and deletes on one map is hashed in a packed form, to match the digests in older results. */
function digestTrace({ keysDigest }: KeyFile, { keys, steps, operands, preload }: Trace): string {
  const hash = createHash('sha256').update(keysDigest);
  const words = new Uint32Array(keys.length);
  let isPlain = true;
  for (let i = 0; i < words.length; i++) {
    words[i] = 4 * (keys[i] as number) + (steps[i] as number);
    isPlain &&= (steps[i] as number) < 3;
  }
  if (isPlain) hash.update(words);
  else hash.update('steps').update(keys).update(steps);
  if (operands) hash.update(operands);
  return (preload > 0 ? hash.update(`preload ${preload}`) : hash).digest('hex');
}

/** The commonest first. */
function listLeftOut({ leftOut }: Clues): LeftOut[] {
  const all = [...leftOut].flatMap(([what, count]) => (count > 0 ? { what, count } : []));
  all.sort((left, right) => right.count - left.count);
  const others = sumOf(all.splice(MAX_NAMED), ({ count }) => count);
  return others > 0 ? [...all, { what: 'others', count: others }] : all;
}

function describeLeftOut(clues: Clues): string[] {
  const counts = listLeftOut(clues).map(({ what, count }) => `${count.toLocaleString('en-US')} ${what}`);
  return counts.length > 0 ? [`left out: ${counts.join(', ')}`] : [];
}

/** The sizes that the logger gave of the values that were stored, from the smallest. */
function listValueSizes({ valueBytes }: Clues, { numbers }: ReadSteps, insertions: Float64Array): ValueSize[] {
  const counts = new Map<number, number>();
  for (const [name, bytes] of valueBytes) {
    // Without a column of maps, they are all one.
    const count = insertions[numbers.size > 0 ? (numbers.get(name) ?? -1) : 0];
    if (count) counts.set(bytes, (counts.get(bytes) ?? 0) + count);
  }
  return [...counts].map(([bytes, count]) => ({ bytes, count })).sort((left, right) => left.bytes - right.bytes);
}

/** Returns undefined if the format declares string keys after some keys were read as integers. The caller then reads the file again as strings. */
function readSteps(rows: Rows, format: TraceFormat, clues: Clues, asked: TraceHints): [ReadSteps, KeyFile] | undefined {
  const { name, sample } = rows;
  const operations = new Operations(format.words, asked.opMap);
  const columns = findTraceLayout(rows, format, operations, asked);
  const { operation, key, keySize, header, firstLine } = columns;
  const body = sample.filter((row) => row !== header && row.line >= firstLine);
  const hasKey = ({ cells }: Row): boolean => {
    const code = operation === undefined ? undefined : operations.lookUp(cells[operation])?.code;
    return code === undefined || (code !== SKIP && code !== RESERVE && !isKeyless(code));
  };
  const written = body
    .filter(hasKey)
    .flatMap(({ cells }) => (columns.isKeyToEnd ? cells.slice(key).join(' ') : cells[key]?.trim()) || []);
  const isText = clues.keyType === 'string' || (keySize !== undefined && !asked.keyType);
  const notation = isText ? 'text' : (format.notation ?? notationFor(written, asked.keyType, columns.keys));
  const collector = new Collector(
    rows,
    {
      column: key,
      columns: columns.keys,
      width: 0,
      firstLine,
      notation,
      isSigned: true,
      hasOperations: operation !== undefined,
    },
    asked.keyType,
  );
  const extraCells =
    columns.isOpenEnded && rows.format === 'table'
      ? new ExtraCells(name, body, operations, format === spaced)
      : undefined;
  const { first = Number.POSITIVE_INFINITY } = asked;
  const { skipsUnknown } = format;
  const steps = new StepReader({ clues, columns, operations, collector, extraCells, skipsUnknown, first });
  for (const batch of rows.batches) {
    if (clues.keyType === 'string' && !collector.isText && !asked.keyType) return undefined;
    steps.takeBatch(batch);
    if (steps.isFull) break;
  }
  if (collector.isText && !asked.keyType)
    countLeftOut(clues, 'integer keys, which are replayed as strings', clues.otherKeys);
  if (clues.keyType === 'u64') collector.widen();
  clues.notes.unshift(`read as ${format.name}, with ${format.fields ?? describeColumns(columns)}`);
  if (operation === undefined)
    clues.notes.push("it names no operations, so each row is a cache's request: a get, and a set if that misses");
  if (keySize !== undefined && collector.isText) clues.notes.push('each key was padded to its key_size');
  if (steps.isFull) clues.notes.push(`reading stopped after ${plural(first, 'operation')}`);
  else if (clues.unfinished > 0)
    clues.notes.push(
      'it is cut off: the program crashed, was killed or is still running, so its last operations may be missing',
    );
  clues.notes.push(...(extraCells?.notes() ?? []), ...describeLeftOut(clues));
  return [steps.read(), collector.file(rows.digest(), clues.notes)];
}

export async function readTrace(path: string, asked: TraceHints): Promise<TraceFile> {
  const name = displayName(path);
  const notes: string[] = [];
  const clues: Clues = {
    name,
    notes,
    leftOut: new Map(),
    valueBytes: new Map(),
    otherKeys: 0,
    unfinished: 0,
    operations: new Operations({}, asked.opMap),
  };
  let format = delimited;
  let lines: string[] | undefined;
  function recognise(start: string): string[] {
    lines = start.split(/\r?\n/, 2000).filter((line) => line.trim());
    format = TRACE_FORMATS.find(({ matches }) => matches?.(lines ?? [], clues)) ?? delimited;
    return lines;
  }
  function isCutOff(last: string, before: string): boolean {
    const firstLines = lines ?? recognise(before);
    return format.isWhole?.(last, clues, firstLines) === false;
  }
  function ownRows(start: string, pieces: Iterable<Piece>): Generator<Row[]> | undefined {
    recognise(start);
    return format.rows?.(pieces, clues);
  }
  function binaryRows(bytes: Bytes): Generator<Row[]> | undefined {
    format = TRACE_FORMATS.find(({ binary }) => binary?.fileName.test(path)) ?? format;
    return format.binary?.rows(bytes, clues);
  }
  const isPartial = asked.first !== undefined;
  const how = { isTable: true, isTrace: true, isPartial, notes, isCutOff, ownRows, binaryRows };
  const read = await withRows(path, how, (rows) => readSteps(rows, format, clues, asked));
  if (!read) return readTrace(path, { ...asked, keyType: 'string' });
  const { language } = clues;
  let [steps, file] = read;
  if (file.count === 0) throw new InputError(`${name} has no operations on a key. Put one on each line, as in: get,17`);
  if (language === 'javascript' && steps.maps > FEW_MAPS) {
    file.notes.push(`each of the program's ${plural(steps.maps, 'map')} is taken to end with its last operation`);
    steps = withNumbersReused(steps, clues.hasLives ? LIFE : CLEAR);
  }
  const { trace, summary, insertions } = followTrace(steps, file.count, asked.preload ?? 0, file.notes);
  if (trace.steps.length > MAX_OPERATIONS)
    throw new InputError(
      `${name} has ${plural(trace.steps.length, 'operation')}, with the sets that its gets imply, and the limit is ${plural(MAX_OPERATIONS, 'operation')}. ${asked.first ? 'Give a smaller --first' : READ_FIRST}.`,
    );
  if (summary.preload >= summary.operations)
    throw new InputError(
      `--preload ${summary.preload} leaves nothing to time, since ${name} has ${plural(summary.operations, 'operation')}. Give a smaller number.`,
    );
  const values = listValueSizes(clues, steps, insertions);
  if (values.some(({ bytes }) => bytes === 0)) file.notes.push('a table with values replays a set as a map');
  return {
    ...file,
    keysDigest: digestTrace(file, trace),
    trace: { ...trace, isInterned: language === 'javascript' && clues.hasLives },
    hasLives: clues.hasLives === true,
    summary: {
      ...summary,
      ...(language && { language }),
      leftOut: listLeftOut(clues).filter(({ what }) => what !== COMMENTS && what !== ODD_SIZES),
      ...(values.length > 0 && { values }),
    },
  };
}
