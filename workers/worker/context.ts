// What one worker keeps from job to job.
import { at } from '../../src/common/collections.ts';
import { Workspace } from '../../src/keys/workspace.ts';
import { pin } from '../../src/machine/cores.ts';
import { advisePages } from '../../src/machine/pages.ts';
import { lostTimeWatch } from '../../src/machine/thread-time.ts';
import type { JavascriptTable } from '../../src/tables/javascript.ts';
import { ThreadTeam } from '../../src/thread-team/team.ts';
import type { Settings, WorkerData } from '../protocol/messages.ts';
import { TimingLock } from '../protocol/timing-lock.ts';
import { Events } from './events.ts';

export class WorkerContext {
  readonly settings: Settings;
  readonly keyFiles: WorkerData['keyFiles'];
  readonly timingLock: TimingLock;
  readonly workspace = new Workspace();
  readonly events: Events;
  readonly watch = lostTimeWatch();
  /** This worker's core, and then the others. */
  readonly cores: number[];
  /** The copies of JavaScript tables that are inspected and weighed. */
  readonly untimedTables = new Map<string, JavascriptTable>();
  /** What this machine or a table could not do, with why. */
  readonly leftOut = new Map<string, string>();
  /** The part of `timingLock.seconds` that went on counting, which later rounds do not repeat. */
  countingSeconds = 0;
  #team: ThreadTeam | undefined;

  constructor({ settings, keyFiles, timingLock, arrivals }: WorkerData) {
    this.settings = settings;
    this.keyFiles = keyFiles;
    this.timingLock = new TimingLock(timingLock, settings.workers);
    const place = Atomics.add(arrivals, 0, 1) % settings.cores.length;
    this.cores = [...settings.cores.slice(place), ...settings.cores.slice(0, place)];
    this.leaveOut('pinning', pin([at(this.cores, 0)]));
    this.events = new Events(at(this.cores, 0));
    this.leaveOut('pages', advisePages(this.workspace.memory, settings.pages));
    this.timingLock.leave();
  }

  leaveOut(what: string, why: string | undefined): void {
    if (why) this.leftOut.set(what, why);
  }

  async team(threads: number): Promise<ThreadTeam> {
    if (this.#team?.isBroken) await this.#team.close();
    if (!this.#team || this.#team.isBroken) this.#team = new ThreadTeam(this.workspace.memory, this.cores);
    await this.#team.growTo(threads);
    return this.#team;
  }
}
