// Reads and writes as much of WebAssembly's binary format as records.ts needs. Binaryen can do this through its text
// format, but takes about as long again as compiling the module did.

export const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  brIf: 0x0d,
  return: 0x0f,
  call: 0x10,
  localGet: 0x20,
  localSet: 0x21,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Load: 0x28,
  i32Store: 0x36,
  i32Const: 0x41,
  i32Eqz: 0x45,
} as const;
export const SECTION = { custom: 0, type: 1, import: 2, function: 3, global: 6, export: 7, code: 10 } as const;
export const KIND = { function: 0, memory: 2, global: 3 } as const;
export const I32 = 0x7f;
export const NO_RESULT = 0x40;

export interface Instruction {
  op: number;
  /** The function or global that it names, if any. */
  index: number;
  bytes: Uint8Array;
}

export class Reader {
  at = 0;
  readonly data: Uint8Array;

  constructor(data: Uint8Array) {
    this.data = data;
  }

  get isDone(): boolean {
    return this.at >= this.data.length;
  }

  byte(): number {
    return this.data[this.at++] ?? 0;
  }

  /** An unsigned LEB128 number. It also steps over a signed one. */
  number(): number {
    const byte = this.byte();
    return byte < 128 ? byte : byte - 128 + 128 * this.number();
  }

  /** Bytes that follow their length. */
  sized(): Uint8Array {
    const length = this.number();
    this.at += length;
    return this.data.subarray(this.at - length, this.at);
  }

  list<Item>(read: (reader: Reader) => Item): Item[] {
    return Array.from({ length: this.number() }, () => read(this));
  }

  instruction(): Instruction {
    const start = this.at;
    const op = this.byte();
    let index = 0;
    const within = (low: number, high: number, code = op): boolean => code >= low && code <= high;
    if (op >= 0xfc) {
      const code = this.number();
      const isVector = op === 0xfd;
      const hasAddress = op === 0xfe ? code !== 3 : isVector && (code <= 11 || within(84, 93, code));
      if (hasAddress) this.#skipNumbers(2);
      if (op === 0xfc && code >= 8) this.#skipNumbers(code === 11 ? 1 : 2);
      if (isVector && within(12, 13, code)) this.at += 16;
      if (isVector ? within(21, 34, code) || within(84, 91, code) : op === 0xfe && code === 3) this.at++;
    } else if (within(2, 4) || within(0x0c, 0x0d) || op === OP.call || within(0x20, 0x24) || within(0x3f, 0x42))
      index = this.number();
    else if (op === 0x0e) this.#skipNumbers(this.number() + 1);
    else if (within(0x28, 0x3e)) this.#skipNumbers(2);
    else if (within(0x43, 0x44)) this.at += op === 0x43 ? 4 : 8;
    else if (!(op <= 1 || [0x05, OP.end, OP.return, 0x1a, 0x1b].includes(op) || within(0x45, 0xc4)))
      throw new Error(`a kernel may not use the WebAssembly instruction 0x${op.toString(16)}`);
    return { op, index, bytes: this.data.subarray(start, this.at) };
  }

  /** The instructions up to the `end` that closes a function's body or a global's first value, without it. */
  expression(): Instruction[] {
    const instructions: Instruction[] = [];
    for (let depth = 0; ; ) {
      const next = this.instruction();
      if (next.op >= OP.block && next.op <= OP.if) depth++;
      if (next.op === OP.end && depth-- === 0) return instructions;
      instructions.push(next);
    }
  }

  #skipNumbers(count: number): void {
    for (let left = count; left > 0; left--) this.number();
  }
}

/** LEB128, in a form that reads the same signed and unsigned. */
export function number(value: number): number[] {
  return value < 64 ? [value] : [128 + (value % 128), ...number(Math.floor(value / 128))];
}

export const withLengthPrefix = (bytes: ArrayLike<number>): number[] => number(bytes.length).concat(Array.from(bytes));
export const encodeVector = (items: number[][]): number[] => number(items.length).concat(...items);

export function readSections(binary: Uint8Array): Map<number, Uint8Array> {
  const reader = new Reader(binary.subarray(8));
  const sections = new Map<number, Uint8Array>();
  while (!reader.isDone) sections.set(reader.byte(), reader.sized());
  return sections;
}

export function writeSections(sections: Iterable<[number, ArrayLike<number>]>): Uint8Array {
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return Uint8Array.from(header.concat(...[...sections].map(([id, bytes]) => [id].concat(withLengthPrefix(bytes)))));
}
