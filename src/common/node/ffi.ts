import type Koffi from 'koffi';
import { MiB } from '../units.ts';
import { requirePackage } from './require.ts';

export const NO_KOFFI = 'the optional package koffi is not installed; run "npm install koffi"';

let loaded: typeof Koffi | null | undefined;

/** Native calls run on a stack of koffi's own. This is the size of a program's, on Linux and macOS. */
const STACK_BYTES = 8 * MiB;

function loadKoffi(): typeof Koffi {
  const koffi = requirePackage<typeof Koffi>('koffi');
  try {
    koffi.config({ sync_stack_size: STACK_BYTES });
  } catch {
    // A program that imports hashbench may have used koffi already, which fixes its settings. No table runs in that thread.
  }
  return koffi;
}

/** koffi, or null where it is missing or cannot load. */
export function ffi(): typeof Koffi | null {
  try {
    loaded ??= loadKoffi();
  } catch {
    loaded = null;
  }
  return loaded;
}

/** Returns the reason that native tables cannot run here, or undefined if they can. */
export function whyNativeUnavailable(): string | undefined {
  if (process.platform === 'win32') return 'native tables need Linux or macOS';
  return ffi() ? undefined : NO_KOFFI;
}

/** Where a memory starts in the process's address space. A shared memory never moves. */
export function baseAddress(memory: WebAssembly.Memory): number {
  return Number(ffi()?.address(new Uint8Array(memory.buffer, 0, 1)));
}
