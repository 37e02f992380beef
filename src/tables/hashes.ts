import { InputError } from '../common/errors.ts';
import { unknownName } from '../common/names.ts';
import { INTEGER_KEYS, KEY_TYPES, type KeyType } from '../keys/key-type.ts';

export interface HashFamily {
  /** Also its file in src/tables/kernels/hashes/. */
  name: string;
  help: string;
  /** The class in that file. */
  kernel: string;
  keyTypes: readonly KeyType[];
}

export const HASH_FAMILIES: readonly HashFamily[] = [
  {
    name: 'mix',
    kernel: 'Mix',
    keyTypes: KEY_TYPES,
    help: 'a seeded xorshift-multiply finaliser; no guarantee, and what practice uses',
  },
  {
    name: 'multiply-shift',
    kernel: 'MultiplyShift',
    keyTypes: INTEGER_KEYS,
    help: 'the top bits of a x, a odd; collision at most 2/m',
  },
  {
    name: 'tabulation',
    kernel: 'Tabulation',
    keyTypes: INTEGER_KEYS,
    help: 'XOR of a random word a key byte; 3-independent',
  },
  {
    name: 'multiply-mod-prime',
    kernel: 'MultiplyModPrime',
    keyTypes: INTEGER_KEYS,
    help: '((a x + b) mod p) mod m; collision at most 1/m',
  },
  {
    name: 'polynomial',
    kernel: 'Polynomial',
    keyTypes: INTEGER_KEYS,
    help: 'K random coefficients mod p, K from 2 to 32; K-independent',
  },
  {
    name: 'dot-product',
    kernel: 'DotProduct',
    keyTypes: KEY_TYPES,
    help: 'the sum of a_i x_i mod p over digits of the key; collision 1/p, up to 236 bytes',
  },
  {
    name: 'rolling',
    kernel: 'Rolling',
    keyTypes: KEY_TYPES,
    help: 'the sum of x_(i+1) a^i mod p over the bytes; collision at most (d - 1)/p',
  },
  { name: 'identity', kernel: 'Identity', keyTypes: INTEGER_KEYS, help: 'the key itself; shows what clustering does' },
];

/** One name a family, with the default K for polynomial-K. */
export const HASH_NAMES = HASH_FAMILIES.map(({ name }) => (name === 'polynomial' ? 'polynomial-5' : name));

export interface HashChoice {
  family: HashFamily;
  /** The K of polynomial-K. */
  independence: number;
}

export function hashNamed(name: string): HashChoice {
  const polynomial = /^polynomial(?:-(.*))?$/.exec(name);
  const independence = polynomial ? Number(polynomial[1]) : 2;
  if (polynomial && !(/^[1-9]\d*$/.test(polynomial[1] ?? '') && independence >= 2 && independence <= 32)) {
    throw new InputError(`The hash "${name}" needs a whole K from 2 to 32, as in polynomial-5.`);
  }
  const family = HASH_FAMILIES.find((candidate) => candidate.name === (polynomial ? 'polynomial' : name));
  if (!family) throw unknownName('hash', name, HASH_NAMES);
  return { family, independence };
}

/** Why this hash cannot take this key type, if so. */
export function whyHashUnsupported(name: string, keyType: KeyType): string | undefined {
  if (hashNamed(name).family.keyTypes.includes(keyType)) return undefined;
  const others = HASH_FAMILIES.filter((family) => family.keyTypes.includes(keyType)).map((family) => family.name);
  return `${name} is not defined for ${keyType} keys; use ${others.join(', ')}`;
}
