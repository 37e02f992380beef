// libCacheSim's traces. Its CSV has a header such as "# time, object, size, next_access_vtime",
// or "version,time,op,size,lbn" for a disk. Most have no operations.
import type { Row } from '../../files/rows.ts';
import type { TraceFormat } from './format.ts';

export const libCacheSim: TraceFormat = {
  name: 'a libCacheSim trace',
  matches: ([first = '']) => /[,;\t|]\s*"?(?:obj[_-]id|object|lbn)\b/i.test(first) && /time/i.test(first),
  // A disk's operations are the SCSI codes of READ and WRITE, in hexadecimal.
  words: { get: '08 28 88 a8', set: '0a 2a 8a aa cas append prepend incr decr', request: 'nop' },
};

/** A record is a u32 time, a u64 object, a u32 size and an i64 time of the next access, all little-endian. */
const RECORD_BYTES = 24;

export const oracleGeneral: TraceFormat = {
  name: "libCacheSim's oracleGeneral records",
  binary: {
    fileName: /\.oracleGeneral(?:\.(?:bin|sample\d+|zstd?|gz))*$/i,
    *rows(bytes, { notes }) {
      let rest: Buffer = Buffer.alloc(0);
      let line = 0;
      for (const chunk of bytes.chunks()) {
        const records = Buffer.concat([rest, chunk]);
        const rows: Row[] = [];
        for (let at = 0; at + RECORD_BYTES <= records.length; at += RECORD_BYTES)
          rows.push({ cells: [String(records.readBigUInt64LE(at + 4))], line: ++line });
        rest = records.subarray(rows.length * RECORD_BYTES);
        yield rows;
      }
      if (rest.length > 0) notes.push('its last record is cut off, and was left out');
    },
  },
  columns: { key: 0 },
  fields: 'the objects as keys',
  notation: 'decimal',
};
