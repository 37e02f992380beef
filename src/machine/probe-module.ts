import { instantiate } from '../tables/wasm/instantiate.ts';

export const MACHINE_MODULE = 'machine';

/** The exports of src/tables/kernels/memory-probes.ts and calibration.ts. They return addresses as signed 32-bit integers. */
export interface MachineKernel {
  extendCycle(start: number, from: number, to: number, apart: number): void;
  branchOn(bytes: number, count: number, cell: number): void;
  chase(cursor: number, steps: number): number;
  chaseMany(cursors: number, count: number, steps: number): void;
  readThrough(start: number, bytes: number, laps: number): number;
  gather(words: number, mask: number, from: number, count: number): number;
  wander(from: number, count: number): number;
}

export function openMachineKernel(memory: WebAssembly.Memory): MachineKernel {
  return instantiate<MachineKernel>(MACHINE_MODULE, memory);
}
