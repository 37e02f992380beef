// Cache sizes as each system reports them, for one instance on the fastest kind of core.
import { spawnSync } from 'node:child_process';
import { range } from '../common/collections.ts';
import { ffi } from '../common/node/ffi.ts';
import { CPUS, type SystemFiles, systemFiles } from '../common/node/system-files.ts';

/** `bytes` holds the sizes of L1, L2 and L3, in that order. */
export interface Reported {
  bytes: (number | null)[];
  lineBytes: number | null;
}

export const LEVELS = [1, 2, 3];

/** On Apple Silicon the plain sysctl names, which systeminformation reads, describe the efficiency cores. `perflevel0` describes the fastest cores. */
export function appleCaches(sysctl: string): Reported {
  const read = (name: string): number | null =>
    Number(new RegExp(`^hw\\.${name}: *(\\d+)$`, 'm').exec(sysctl)?.[1]) || null;
  const kind = sysctl.includes('hw.perflevel0.') ? 'perflevel0.' : '';
  return {
    bytes: ['l1d', 'l2', 'l3'].map((name) => read(`${kind}${name}cachesize`)),
    lineBytes: read('cachelinesize'),
  };
}

const RECORD_BYTES = 32;
const RELATION_CACHE = 2;
const INSTRUCTION_CACHE = 1;

/**
 * Parses the records of GetLogicalProcessorInformation. The systeminformation package is not used on Windows: it sums the sizes over all cores, and for L1 it
 * gives half of the data and instruction caches together, in KiB. On a hybrid processor, the cores with the largest L1 are taken to be the fast ones.
 */
export function windowsCaches(records: Buffer): Reported {
  const caches = range(Math.floor(records.length / RECORD_BYTES))
    .map((index) => records.subarray(index * RECORD_BYTES))
    .filter((record) => record.readUInt32LE(8) === RELATION_CACHE && record.readUInt32LE(24) !== INSTRUCTION_CACHE)
    .map((record) => ({
      cores: record.readBigUInt64LE(0),
      level: record[16],
      lineBytes: record.readUInt16LE(18),
      bytes: record.readUInt32LE(20),
    }));
  const [first] = caches.filter(({ level }) => level === 1).sort((left, right) => right.bytes - left.bytes);
  const bytes = LEVELS.map(
    (wanted) =>
      caches.find(({ level, cores }) => level === wanted && (cores & (first?.cores ?? 0n)) !== 0n)?.bytes ?? null,
  );
  return { bytes, lineBytes: first?.lineBytes ?? null };
}

function windowsRecords(): Buffer {
  const records = Buffer.alloc(2 ** 16);
  const length = new Uint32Array([records.length]);
  const call = process.arch.endsWith('64')
    ? ffi()?.load('kernel32.dll').func('int GetLogicalProcessorInformation(void *, void *)')
    : undefined;
  return records.subarray(0, call?.(records, length) ? length[0] : 0);
}

/** Returns the cache sizes on macOS or Windows, with the name of their source. Linux has several sources, which facts.ts reads. */
export function systemCaches(): [source: string, Reported] | undefined {
  if (process.platform === 'darwin')
    return ['sysctl', appleCaches(spawnSync('/usr/sbin/sysctl', ['hw'], { encoding: 'utf8' }).stdout ?? '')];
  return process.platform === 'win32' ? ['Windows', windowsCaches(windowsRecords())] : undefined;
}

/** Returns the size of a cache line, or 64 if the system does not report it. */
export function lineBytes(read: SystemFiles = systemFiles): number {
  const bytes = systemCaches()?.[1].lineBytes ?? Number(read(`${CPUS}/cpu0/cache/index0/coherency_line_size`));
  return [128, 256].includes(bytes) ? bytes : 64;
}
