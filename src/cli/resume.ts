// What an unfinished run keeps beside its result, so that --resume can make the same plan again.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '../common/errors.ts';
import { readText, writeText } from '../common/node/files.ts';
import { loadConfig } from '../plan/config-file.ts';
import { checkOptions, FLAGS, type Options } from '../plan/options.ts';
import type { PlanRequest } from '../plan/plan.ts';
import { RESUME_FILE, toJson } from '../results/file.ts';

const noteSchema = z.looseObject({
  /** The folder that paths among the flags start from. */
  from: z.string(),
  suites: z.array(z.string()),
  flags: z.record(z.string(), z.unknown()),
  config: z.string().nullable(),
  /** The two tables, if the run is an `ab`. */
  pair: z.tuple([z.string(), z.string()]).optional(),
  /** Its digest, or null if the run was stopped while it was being planned. */
  plan: z.string().nullable(),
});

export type ResumeNote = z.output<typeof noteSchema>;

export function writeNote(folder: string, note: ResumeNote): void {
  writeText(join(folder, RESUME_FILE), toJson({ ...note, config: note.config && resolve(note.config) }));
}

/** A config's tables, shard and folder describe its own run, and not an `ab`. */
export function forPair({ table: _table, shard: _shard, out: _out, ...config }: Options): Options {
  return config;
}

/** A new run and a resumed one both start from a note, so that they make the same plan. */
export async function loadRequest({ from, suites, flags, config, pair }: ResumeNote): Promise<PlanRequest> {
  const loaded = await loadConfig(config ?? undefined);
  const checked = checkOptions(flags, { ...FLAGS, folder: from });
  return { suites, flags: checked, config: pair ? forPair(loaded) : loaded, pair };
}

export function readNote(folder: string): ResumeNote {
  const path = join(folder, RESUME_FILE);
  const remedy = 'Start again with --out and --overwrite; "hashbench report" still shows what was measured.';
  if (!existsSync(path))
    throw new InputError(`${folder} has no ${RESUME_FILE}, so it is not an unfinished "hashbench run". ${remedy}`);
  const text = readText(path);
  try {
    return noteSchema.parse(JSON.parse(text));
  } catch {
    throw new InputError(`${path} is damaged. ${remedy}`);
  }
}
