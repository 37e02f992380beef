import { closest } from 'fastest-levenshtein';
import { InputError } from './errors.ts';

export const namesIn = (registry: readonly { name: string }[]): string[] => registry.map(({ name }) => name);

export function unknownName(kind: string, name: string, known: readonly string[]): InputError {
  if (known.length === 0)
    return new InputError(`Unknown ${kind} "${name}": there is none to choose from. Leave it out.`);
  const nearest = closest(name.toLowerCase(), known);
  return new InputError(`Unknown ${kind} "${name}". Did you mean "${nearest}"? Choose from: ${known.join(', ')}.`);
}

/** The registry's entry of that name, or an error that suggests the nearest. */
export function named<Entry extends { name: string }>(kind: string, name: string, registry: readonly Entry[]): Entry {
  const entry = registry.find((candidate) => candidate.name === name);
  if (entry) return entry;
  throw unknownName(kind, name, namesIn(registry));
}
