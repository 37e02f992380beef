// Gives a table's module its records, and keeps their fields in locals. src/tables/kernels/state.ts is the kernels' side of this.
//
// AssemblyScript has no struct that lives in registers, and V8 reads a global or a field again at every use, since any store
// might have changed it. So a kernel declares its fields as imported variables, and this step rewrites the compiled module:
//
// 1. Each field gets an offset in the record, and the imports go.
// 2. A function reads into locals the fields and globals that its loops use, and writes back those it sets when it returns.
// 3. Around a call, it writes back what the callee uses, and reads again what the callee sets.
// 4. Each call of `rarely` becomes a hint for the branch that follows it.
//
// A function that goes from one record to another leaves the fields, and all that it sets, in memory.
import { at } from '../../src/common/collections.ts';
import {
  encodeVector,
  I32,
  type Instruction,
  KIND,
  NO_RESULT,
  number,
  OP,
  Reader,
  readSections,
  SECTION,
  withLengthPrefix,
  writeSections,
} from './wasm-binary.ts';

/** The imported functions that only speak to this step. */
const MARKERS = ['useRecord', 'rarely'];

interface Variable {
  type: number;
  isField: boolean;
  /** A field's offset, or a global's index. */
  place: number;
}

/** The variables that a function touches, and those that it sets. */
interface Effects {
  uses: Set<Variable>;
  sets: Set<Variable>;
}

interface Body {
  parameters: number;
  result: number;
  locals: { count: number; type: number }[];
  code: Instruction[];
}

/** What the old indexes of a module's globals and functions stand for. */
interface Meanings {
  /** A number is a constant. */
  globals: (Variable | number)[];
  /** The global that holds the address of the record in use. */
  record: Variable;
  /** The names of the imported functions, which come first. */
  imported: string[];
  /** Of each function, with all that it calls. */
  effects: Effects[];
  renumber(index: number): number;
}

function readImport(reader: Reader): { name: string; kind: number; type: number; bytes: number[] } {
  const start = reader.at;
  reader.sized();
  const name = Buffer.from(reader.sized()).toString();
  const kind = reader.byte();
  const type = reader.number();
  if (kind !== KIND.function) reader.number();
  if (kind === KIND.memory) reader.number();
  return { name, kind, type, bytes: [...reader.data.subarray(start, reader.at)] };
}

function variableOf({ op, index }: Instruction, { globals }: Pick<Meanings, 'globals'>): Variable | undefined {
  const named = op === OP.globalGet || op === OP.globalSet ? globals[index] : undefined;
  return typeof named === 'object' ? named : undefined;
}

/** JavaScript may read any variable while an import runs, or after it has thrown. No kernel recurses. */
function analyseEffects(bodies: Body[], meanings: Omit<Meanings, 'effects'>): Effects[] {
  const all = meanings.globals.filter((variable) => typeof variable === 'object').concat(meanings.record);
  const known: Effects[] = meanings.imported.map((name) => ({
    uses: new Set(name === 'rarely' ? [] : all),
    sets: new Set(name === 'useRecord' ? all.filter((each) => each.isField || each === meanings.record) : []),
  }));
  function of(index: number): Effects {
    if (known[index]) return known[index];
    const own: Effects = { uses: new Set(), sets: new Set() };
    for (const instruction of at(bodies, index - meanings.imported.length).code) {
      const variable = variableOf(instruction, meanings);
      if (variable) own.uses.add(variable);
      if (variable?.isField) own.uses.add(meanings.record);
      if (variable && instruction.op === OP.globalSet) own.sets.add(variable);
      if (instruction.op !== OP.call) continue;
      for (const kind of ['uses', 'sets'] as const) for (const each of of(instruction.index)[kind]) own[kind].add(each);
    }
    known[index] = own;
    return own;
  }
  return [...meanings.imported, ...bodies].map((_, index) => of(index));
}

function usedInLoops({ code }: Body, meanings: Meanings): Set<Variable> {
  const used = new Set<Variable>();
  const open: number[] = [];
  for (const instruction of code) {
    if (instruction.op >= OP.block && instruction.op <= OP.if) open.push(instruction.op);
    if (instruction.op === OP.end) open.pop();
    const variable = variableOf(instruction, meanings);
    if (variable && open.includes(OP.loop)) used.add(variable);
  }
  return used;
}

function rewrite(body: Body, meanings: Meanings): { bytes: number[]; hints: number[][] } {
  const { record, imported, effects } = meanings;
  const calls = body.code.filter(({ op }) => op === OP.call).map(({ index }) => index);
  const touched = new Set([record, ...body.code.flatMap((each) => variableOf(each, meanings) ?? [])]);
  const changed = new Set(body.code.map((each) => each.op === OP.globalSet && variableOf(each, meanings)));
  if (calls.some((index) => imported[index] === 'useRecord')) changed.add(record);
  const changesRecord = calls.some((index) => at(effects, index).sets.has(record));
  // A local that only a callee changes would be saved to the stack at every turn of the loop. Memory is quicker then.
  const isWorthHolding = (variable: Variable): boolean =>
    changed.has(variable) || !calls.some((index) => at(effects, index).sets.has(variable));
  const looped = [...usedInLoops(body, meanings)].filter(
    (each) => each !== record && !(changesRecord && (each.isField || changed.has(each))) && isWorthHolding(each),
  );
  const held = [...touched].some((each) => each.isField) || changesRecord ? [record, ...looped] : looped;

  const variables = [...touched];
  const firstLocal = body.locals.reduce((sum, { count }) => sum + count, body.parameters);
  const local = (variable: Variable): number[] => number(firstLocal + variables.indexOf(variable));
  // The loads and stores of i32, i64, f32 and f64 are numbered in the order of their types.
  const access = (op: number, { type, place }: Variable): number[] => [op + I32 - type, 2, ...number(place)];
  const read = (variable: Variable): number[] =>
    variable.isField
      ? [OP.localGet, ...local(record), ...access(OP.i32Load, variable)]
      : [OP.globalGet, ...number(variable.place)];
  const write = (variable: Variable): number[] =>
    variable.isField
      ? [OP.localGet, ...local(record), OP.localGet, ...local(variable), ...access(OP.i32Store, variable)]
      : [OP.localGet, ...local(variable), OP.globalSet, ...number(variable.place)];
  const readAll = (wanted: Set<Variable>): number[] =>
    held.filter((each) => wanted.has(each)).flatMap((each) => [...read(each), OP.localSet, ...local(each)]);
  const writeAll = (wanted: Set<Variable>): number[] =>
    held.filter((each) => wanted.has(each) && changed.has(each)).flatMap(write);

  function translate(instruction: Instruction): Iterable<number> {
    const { op, index, bytes } = instruction;
    const variable = variableOf(instruction, meanings);
    if (variable && op === OP.globalGet)
      return held.includes(variable) ? [OP.localGet, ...local(variable)] : read(variable);
    if (variable) return [OP.localSet, ...local(variable), ...(held.includes(variable) ? [] : write(variable))];
    if (op === OP.globalGet) return [OP.i32Const, ...number(Number(meanings.globals[index]))];
    if (op === OP.return) return [...writeAll(touched), op];
    if (op !== OP.call) return bytes;
    if (imported[index] === 'rarely') return [];
    if (imported[index] === 'useRecord') return [OP.localSet, ...local(record)];
    const { uses, sets } = at(effects, index);
    // Told that `refuse` never returns, V8 saves no register for it.
    const after = imported[index] === 'refuse' ? [OP.unreachable] : readAll(sets);
    return [...writeAll(uses), op, ...number(meanings.renumber(index)), ...after];
  }

  const locals = [...body.locals, ...variables.map(({ type }) => ({ count: 1, type }))];
  const out = [...encodeVector(locals.map(({ count, type }) => [...number(count), type])), ...readAll(touched)];
  out.push(OP.block, body.result);
  const hints: number[][] = [];
  let isLikely: boolean | undefined;
  for (const instruction of body.code) {
    const { op, index } = instruction;
    if (isLikely !== undefined && (op === OP.if || op === OP.brIf))
      hints.push([...number(out.length), 1, Number(isLikely)]);
    if (op === OP.call && imported[index] === 'rarely') isLikely = false;
    else isLikely = op === OP.i32Eqz && isLikely !== undefined ? !isLikely : undefined;
    out.push(...translate(instruction));
  }
  return { bytes: out.concat(OP.end, writeAll(touched), OP.end), hints };
}

/** A module that never calls `useRecord` is returned as it is. */
export function withRecords(binary: Uint8Array): Uint8Array {
  const sections = readSections(binary);
  const entries = <Item>(id: number, read: (reader: Reader) => Item): Item[] =>
    new Reader(sections.get(id) ?? new Uint8Array()).list(read);
  const imports = entries(SECTION.import, readImport);
  const imported = imports.filter(({ kind }) => kind === KIND.function).map(({ name }) => name);
  if (!imported.includes('useRecord')) return binary;

  const ownGlobals = entries(SECTION.global, (reader) => {
    const head = [reader.byte(), reader.byte()];
    return [...head, ...reader.expression().flatMap(({ bytes }) => [...bytes]), OP.end];
  });
  const record: Variable = { type: I32, isField: false, place: ownGlobals.length };
  let fieldBytes = 0;
  const declared = imports
    .filter(({ kind }) => kind === KIND.global)
    .map(({ name, type }): Variable | undefined => {
      if (name === 'FIELD_BYTES') return undefined;
      if (name === 'record') return record;
      const place = fieldBytes;
      fieldBytes += (I32 - type) % 2 === 0 ? 4 : 8;
      return { type, isField: true, place };
    });
  const globals = [
    ...declared.map((variable) => variable ?? fieldBytes),
    ...ownGlobals.map((bytes, place) => ({ type: at(bytes, 0), isField: false, place })),
  ];

  const types = entries(SECTION.type, (reader) => {
    reader.byte();
    return { parameters: reader.sized().length, result: reader.sized()[0] ?? NO_RESULT };
  });
  const signatures = entries(SECTION.function, (reader) => at(types, reader.number()));
  const bodies = entries(SECTION.code, (reader) => new Reader(reader.sized())).map((reader, index) => ({
    ...at(signatures, index),
    locals: reader.list(() => ({ count: reader.number(), type: reader.byte() })),
    code: reader.expression(),
  }));
  const renumber = (index: number): number =>
    index - imported.slice(0, index).filter((name) => MARKERS.includes(name)).length;
  const named = { globals, record, imported, renumber };
  const meanings = { ...named, effects: analyseEffects(bodies, named) };

  const kept = imports.filter(({ kind, name }) => kind !== KIND.global && !MARKERS.includes(name));
  const rewritten = bodies.map((body) => rewrite(body, meanings));
  const hints = rewritten.flatMap(({ hints }, index) =>
    hints.length > 0 ? [[...number(renumber(imported.length + index)), ...encodeVector(hints)]] : [],
  );
  const replaced: Record<number, number[][]> = {
    [SECTION.import]: kept.map(({ bytes }) => bytes),
    [SECTION.global]: [...ownGlobals, [I32, 1, OP.i32Const, 0, OP.end]],
    [SECTION.export]: entries(SECTION.export, (reader) => [
      ...withLengthPrefix(reader.sized()),
      reader.byte(),
      ...number(renumber(reader.number())),
    ]),
    [SECTION.code]: rewritten.map(({ bytes }) => withLengthPrefix(bytes)),
  };
  const out = [...sections].map(([id, bytes]): [number, ArrayLike<number>] => [
    id,
    replaced[id] ? encodeVector(replaced[id]) : bytes,
  ]);
  const hintSection = [...withLengthPrefix(Buffer.from('metadata.code.branch_hint')), ...encodeVector(hints)];
  out.splice([...sections.keys()].indexOf(SECTION.code), 0, [SECTION.custom, hintSection]);
  return writeSections(out);
}
