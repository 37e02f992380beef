// A user's JavaScript table: finding its definition, and checking it.

import { basename, extname } from 'node:path';
import { namesIn } from '../common/names.ts';
import { importDefault } from '../common/node/import-file.ts';
import type { Config, Grid } from '../config/config.ts';
import { DEFAULT_MACHINE, PROFILE_NAMES } from '../config/profiles.ts';
import { KEY_TYPES } from '../keys/key-type.ts';
import type { TableDefinition } from '../tables/javascript/definition.ts';
import { WORKLOADS } from '../workloads/registry.ts';

function tablesIn(config: Config): (string | TableDefinition | undefined)[] {
  const grids = (config.suites ?? []).flatMap((suite): Grid[] => {
    const cases = typeof suite === 'string' ? [] : (suite.cases ?? []);
    return (
      typeof cases === 'function' ? PROFILE_NAMES.map((profile) => cases(profile, DEFAULT_MACHINE)) : [cases]
    ).flat();
  });
  return [config, ...grids].flatMap((grid) => grid.table);
}

/** A class, or a function that makes a table, is named after its file. */
function wrapAsDefinition(exported: CallableFunction & { prototype?: object }, path: string): TableDefinition {
  const isClass =
    /^class\b/.test(String(exported)) || ['get', 'has'].some((method) => method in (exported.prototype ?? {}));
  const create = isClass ? () => Reflect.construct(exported as never, []) : exported;
  return { name: basename(path, extname(path)), create: create as TableDefinition['create'] };
}

/** A fresh copy of a module's default export or, with `pick`, of the table of that name in a config. Unchecked. */
export async function loadDefinition(source: { path: string; pick?: string }): Promise<unknown> {
  const exported = await importDefault(source.path);
  if (source.pick === undefined)
    return typeof exported === 'function' ? wrapAsDefinition(exported, source.path) : exported;
  return tablesIn(exported as Config).find((table) => typeof table === 'object' && table.name === source.pick);
}

const EXAMPLE = "as in: export default { name: 'mine', create: () => new Map() }";

function listProblem(field: string, list: unknown, known: readonly unknown[]): string | undefined {
  if (list === undefined || (Array.isArray(list) && list.every((item) => known.includes(item)))) return undefined;
  return `a table's "${field}" must be a list from ${known.join(', ')}`;
}

/** Why this is not a `TableDefinition`, if it is not. */
export function definitionProblem(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null)
    return `its default export must be a class, a function that makes a table, or an object with a name, ${EXAMPLE}`;
  const { name, create, keyTypes, workloads } = value as Record<string, unknown>;
  if (typeof create !== 'function') return `a table needs a "create" function, ${EXAMPLE}`;
  if (typeof name !== 'string' || name.trim() === '' || name.length > 200)
    return `a table needs a "name" of 1 to 200 characters, ${EXAMPLE}`;
  return listProblem('keyTypes', keyTypes, KEY_TYPES) ?? listProblem('workloads', workloads, namesIn(WORKLOADS));
}
