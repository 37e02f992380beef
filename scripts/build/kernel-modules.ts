// Which WebAssembly modules there are, and the entry file of each, worked out from the registries.
import { named } from '../../src/common/names.ts';
import { INTEGER_KEYS, KEY_TYPES, type KeyType } from '../../src/keys/key-type.ts';
import { HASH_FAMILIES, type HashFamily } from '../../src/tables/hashes.ts';
import { KERNEL_TABLES, type KernelTable } from '../../src/tables/registry.ts';
import { moduleName, PREHASHED, sharedModuleName } from '../../src/tables/wasm/kernel.ts';

export interface KernelModule {
  name: string;
  /** Files that stand in for, or are added to, those in src/tables/kernels/. `entry.ts` is compiled. */
  files: Record<string, string>;
  defines: Record<string, number>;
}

type Family = Pick<HashFamily, 'name' | 'kernel'>;

/** A generic function to export once a hash family: its file, name, parameters after the hasher, and result. */
type Generic = [file: string, name: string, parameters: string, result: string];

const KEYS = 'keys: usize, count: u32';
const READS: Generic[] = [
  ['dictionary', 'reset', 'slots: u32, growable: bool, seed: f64', 'void'],
  ['workloads/loops', 'insert', `${KEYS}, firstValue: u32`, 'u32'],
  ['workloads/loops', 'find', KEYS, 'u32'],
  ['workloads/loops', 'chain', KEYS, 'u32'],
  ['workloads/single', 'locate', 'key: Key', 'usize'],
  ['workloads/single', 'set', 'key: Key, value: Value', 'void'],
];
const WRITES: Generic[] = [
  ['workloads/loops', 'deleteKeys', KEYS, 'u32'],
  ['workloads/loops', 'churn', KEYS, 'u32'],
  ['workloads/loops', 'mixed', `${KEYS}, firstValue: u32`, 'u32'],
  ['workloads/loops', 'replay', `${KEYS}, steps: usize, firstValue: u32`, 'u32'],
  ['workloads/single', 'deleteOne', 'key: Key', 'bool'],
];
const BULK: Generic[] = [
  ['workloads/single', 'getMany', `${KEYS}, values: usize, found: usize`, 'void'],
  ['workloads/single', 'setMany', `${KEYS}, values: usize`, 'void'],
];
const UDB3: Generic[] = [
  ['workloads/loops', 'increment', KEYS, 'u32'],
  ['workloads/loops', 'toggle', KEYS, 'u32'],
];
const FETCH: Generic = ['workloads/fetch', 'fetchSlots', KEYS, 'u32'];
const SEAL: Generic = ['table', 'seal', '', 'void'];
const SHARED: Generic[] = [
  ['shared-tables/loops', 'reset', 'seed: f64', 'void'],
  ['shared-tables/loops', 'insert', `${KEYS}, firstValue: u32`, 'u32'],
  ['shared-tables/loops', 'update', `${KEYS}, reads: u32`, 'u32'],
  ...['find', 'chain', 'deleteKeys'].map((name): Generic => ['shared-tables/loops', name, KEYS, 'u32']),
];
const HASHING: Generic[] = [
  ['workloads/hashing', 'draw', 'seed: f64', 'void'],
  ['workloads/hashing', 'hashAll', `${KEYS}, hashes: usize`, 'void'],
];

function specialise(generics: Generic[], families: readonly Family[]): string[] {
  return [
    "import { Key, Value } from './key';",
    "import { Region } from './layout';",
    ...generics.map(([file, name]) => `import { ${name} } from './${file}';`),
    ...families.flatMap(({ name: file, kernel }) => [
      `import { ${kernel} } from './hashes/${file}';`,
      ...generics.map(([, name, parameters, result]) => {
        const names = parameters.replaceAll(/: \w+/g, '');
        const call = `${name}<${kernel}>(changetype<${kernel}>(Region.start)${names && ', '}${names})`;
        return `export function ${kernel}_${name}(${parameters}): ${result} { ${result === 'void' ? '' : 'return '}${call}; }`;
      }),
    ]),
  ];
}

const familiesFor = (keyType: KeyType): HashFamily[] =>
  HASH_FAMILIES.filter((family) => family.keyTypes.includes(keyType));
const keyFile = (keyType: KeyType): Record<string, string> => ({ 'key.ts': `export * from './keys/${keyType}';` });

function tableModule(
  table: KernelTable,
  keyType: KeyType,
  counting: boolean,
  { isWide = false, families = familiesFor(keyType) as Family[] } = {},
): KernelModule {
  const offered = [
    ...READS,
    ...(counting || isWide || keyType === 'string' ? [] : BULK),
    ...(table.peeks && keyType !== 'string' ? [FETCH] : []),
    ...(table.kind === 'static' ? [SEAL] : WRITES),
    ...(table.kind === 'general' && keyType === 'u32' ? UDB3 : []),
  ];
  const generics = offered.map(
    ([file, name, ...rest]): Generic => [
      !counting && keyType !== 'string' && table.loops?.names.includes(name) ? `schemes/${table.loops.source}` : file,
      name,
      ...rest,
    ],
  );
  const entry = [
    "export * from './control';",
    ...(table.kind === 'static' ? [] : ["export { clear, makeMaps, useLives, useOperands } from './maps';"]),
    ...(counting ? ["export * from './simulation';"] : []),
    ...specialise(generics, families.slice(0, table.hashless ? 1 : undefined)),
  ];
  if (table.name === 'fks') entry.push("export { firstDraws, occupiedBuckets } from './table';");
  return {
    name: moduleName(table.name, keyType, counting, isWide),
    files: {
      ...keyFile(keyType),
      'table.ts': `export * from './schemes/${table.source}';`,
      ...(table.probeSequence && { 'probe-sequence.ts': `export * from './schemes/${table.probeSequence}';` }),
      'entry.ts': entry.join('\n'),
    },
    defines: {
      COUNTING: Number(counting),
      WIDE_VALUES: Number(isWide),
      REDRAWS: Number(table.redraws ?? 0),
      ...table.defines,
    },
  };
}

function sharedModule(table: KernelTable, keyType: KeyType): KernelModule {
  const entry = [
    "export { attach, iterate, size } from './shared-tables/slots';",
    "export { setIndependence } from './hashes/polynomial';",
    ...specialise(SHARED, familiesFor(keyType)),
  ];
  return {
    name: sharedModuleName(table.name, keyType),
    files: {
      ...keyFile(keyType),
      'shared-tables/table.ts': `export * from './${table.shared}';`,
      'entry.ts': entry.join('\n'),
    },
    defines: { COUNTING: 0, ...table.defines },
  };
}

function plainModule(name: string, keyType: KeyType, entry: string[]): KernelModule {
  return { name, files: { ...keyFile(keyType), 'entry.ts': entry.join('\n') }, defines: { COUNTING: 0 } };
}

export const KERNEL_MODULES: KernelModule[] = [
  ...KERNEL_TABLES.flatMap((table) =>
    table.keyTypes.flatMap((keyType) => [false, true].map((counting) => tableModule(table, keyType, counting))),
  ),
  ...KERNEL_TABLES.filter((table) => table.wideValues).flatMap((table) =>
    [false, true].map((counting) => tableModule(table, 'u64', counting, { isWide: true })),
  ),
  {
    ...tableModule(named('table', 'tuned', KERNEL_TABLES), 'string', false, { families: [PREHASHED] }),
    name: PREHASHED.module,
  },
  ...KERNEL_TABLES.filter((table) => table.shared).flatMap((table) =>
    INTEGER_KEYS.map((keyType) => sharedModule(table, keyType)),
  ),
  plainModule(
    'machine',
    'u32',
    ['memory-probes', 'calibration'].map((file) => `export * from './${file}';`),
  ),
  ...KEY_TYPES.map((keyType) =>
    plainModule(`hashes.${keyType}`, keyType, [
      "export { setIndependence } from './hashes/polynomial';",
      'export function open(start: usize): void { Region.start = start; }',
      ...specialise(HASHING, familiesFor(keyType)),
    ]),
  ),
  plainModule(
    'tools',
    'u32',
    ['arithmetic', 'search', 'udb3'].map((file) => `export * from './${file}';`),
  ),
];
