import { bytesOf } from '../bytes';
import { Key } from '../key';
import { random } from '../random';
import { mix } from './mix';

/**
 * For the library's strings, whose records start with a word for their hash (src/library/strings.ts). A word of 0 leaves the
 * hashing to `mix`.
 */
@unmanaged
@final
export class Prehashed {
  before: u64;
  between: u64;

  draw(): void {
    this.before = random();
    this.between = random();
  }

  @inline
  hash(key: Key): u32 {
    const given = load<u32>(bytesOf(key));
    return given !== 0 ? given : mix(key, this.before, this.between);
  }

  @inline
  usesTopBits(): bool {
    return false;
  }
}
