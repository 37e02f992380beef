// Finds the cases in which the two sides of `ab` run the same code. No timing can tell those apart.
import { isSameModule } from '../tables/javascript/module-files.ts';
import type { TableSource } from './case.ts';
import type { Plan } from './plan.ts';

async function isSameSource(base: TableSource, next: TableSource): Promise<boolean> {
  if (base.kind === 'javascript' && next.kind === 'javascript')
    return base.pick === next.pick && isSameModule(base.path, next.path);
  if (base.kind === 'native' && next.kind === 'native')
    return (base.codeDigest ?? base.library) === (next.codeDigest ?? next.library);
  return 'name' in base && 'name' in next && base.name === next.name && base.module === next.module;
}

/** Such a case gets one round, which checks its answers, unless --rounds asks for more. */
export async function markSameCode({ matches, options }: Plan): Promise<void> {
  const known = new Map<string, boolean>();
  for (const match of matches) {
    const { base, next } = match;
    const sources = JSON.stringify([base.source, next.source]);
    match.isSameCode = known.get(sources) ?? (await isSameSource(base.source, next.source));
    known.set(sources, match.isSameCode);
    if (match.isSameCode) for (const side of [base, next]) side.maxRounds = options.rounds ?? 1;
  }
}
