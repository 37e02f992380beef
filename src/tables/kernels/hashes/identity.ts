import { Key } from '../key';

@unmanaged
@final
export class Identity {
  draw(): void {}

  @inline
  hash(key: Key): u32 {
    return u32(key);
  }

  @inline
  usesTopBits(): bool {
    return false;
  }
}
