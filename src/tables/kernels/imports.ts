import { Key } from './key';

/** Why a kernel gave up. src/tables/wasm/refusal.ts words them, in this order. */
export enum Refusal {
  OutOfMemory,
  Full,
  NoPlacement,
  BeyondUniverse,
  OverBudget,
  Abandoned,
}

/** Throws in the caller's JavaScript. Call it only while the table is whole. */
export declare function refuse(why: Refusal): void;

/** Hands one stored key to the caller. */
export declare function report(key: Key): void;
