// What one worker keeps from job to job.
import { at } from '../collections.ts';
import { Workspace } from '../keys/workspace.ts';
import { pin } from '../machine/cores.ts';
import { Crew } from '../machine/crew.ts';
import { advisePages } from '../machine/pages.ts';
import type { LoadedModule } from '../tables/module.ts';
import { Events } from './events.ts';
import { Gate } from './gate.ts';
import type { Briefing, Report, Settings } from './jobs.ts';

export class Workbench {
  readonly settings: Settings;
  readonly keyFiles: Briefing['keyFiles'];
  readonly gate: Gate;
  readonly workspace = new Workspace();
  readonly events: Events;
  /** This worker's core, and then the others. */
  readonly cores: number[];
  readonly modules = new Map<string, LoadedModule>();
  readonly leftOut: Report[];
  #crew: Crew | undefined;

  constructor({ settings, keyFiles, gate, arrivals }: Briefing) {
    this.settings = settings;
    this.keyFiles = keyFiles;
    this.gate = new Gate(gate);
    const place = Atomics.add(arrivals, 0, 1) % settings.cores.length;
    this.cores = [...settings.cores.slice(place), ...settings.cores.slice(0, place)];
    const pinning = pin([at(this.cores, 0)]);
    this.events = new Events();
    const missing = { pinning, pages: advisePages(this.workspace.memory, settings.pages), ...this.events.missing() };
    this.leftOut = Object.entries(missing).flatMap(([what, why]) => (why ? [{ kind: 'left-out', what, why }] : []));
    this.gate.leave();
  }

  async crew(threads: number): Promise<Crew> {
    if (this.#crew?.isBroken) await this.#crew.dismiss();
    if (!this.#crew || this.#crew.isBroken) this.#crew = new Crew(this.workspace.memory, this.cores);
    await this.#crew.growTo(threads);
    return this.#crew;
  }
}
