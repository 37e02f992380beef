import { Key } from '../key';
import { random } from '../random';

/** @inline */
function entry(tables: usize, key: Key, byte: u32): u32 {
  return load<u32>(tables + 1024 * byte + 4 * (u32(key >> ((8 * byte) as Key)) & 255));
}

/** Simple tabulation: each byte of the key indexes its own table of 256 random words, and the words are XORed together. */
@unmanaged
@final
export class Tabulation {
  draw(): void {
    for (let at: usize = 0; at < 1024 * sizeof<Key>(); at += 8) store<u64>(changetype<usize>(this) + at, random());
  }

  @inline
  hash(key: Key): u32 {
    const tables = changetype<usize>(this);
    const low = entry(tables, key, 0) ^ entry(tables, key, 1) ^ entry(tables, key, 2) ^ entry(tables, key, 3);
    if (sizeof<Key>() === 4) return low;
    return low ^ entry(tables, key, 4) ^ entry(tables, key, 5) ^ entry(tables, key, 6) ^ entry(tables, key, 7);
  }

  @inline
  usesTopBits(): bool {
    return false;
  }
}
