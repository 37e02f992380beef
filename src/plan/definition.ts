import { KEY_TYPES } from '../keys/key-type.ts';
import { WORKLOADS } from '../workloads/registry.ts';

const EXAMPLE = "as in: export default { name: 'mine', create: () => new Map() }";

function listProblem(field: string, list: unknown, known: readonly unknown[]): string | undefined {
  if (list === undefined || (Array.isArray(list) && list.every((item) => known.includes(item)))) return undefined;
  return `a table's "${field}" must be a list from ${known.join(', ')}`;
}

/** Why this is not a `TableDefinition`, if it is not. */
export function definitionProblem(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null) return `a table must be the default export, ${EXAMPLE}`;
  const { name, create, keyTypes, workloads } = value as Record<string, unknown>;
  if (typeof create !== 'function') return `a table needs a "create" function, ${EXAMPLE}`;
  if (typeof name !== 'string' || name.trim() === '' || name.length > 200)
    return `a table needs a "name" of 1 to 200 characters, ${EXAMPLE}`;
  return (
    listProblem('keyTypes', keyTypes, KEY_TYPES) ??
    listProblem(
      'workloads',
      workloads,
      WORKLOADS.map((workload) => workload.name),
    )
  );
}
