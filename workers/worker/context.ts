// What one worker keeps from job to job.
import { at } from '../../src/common/collections.ts';
import { pin } from '../../src/machine/cores.ts';
import { advisePages } from '../../src/machine/pages.ts';
import { lostTimeWatch, type Watch } from '../../src/machine/thread-time.ts';
import { Workspace } from '../../src/shared-memory.ts';
import { ThreadTeam } from '../../src/tables/concurrent/team.ts';
import type { JavascriptTable } from '../../src/tables/javascript/instance.ts';
import type { Settings, WorkerData } from '../protocol/messages.ts';
import { TimingLock } from '../protocol/timing-lock.ts';
import { Companions } from './companions.ts';
import { Events } from './events.ts';
import { LapRunner } from './laps.ts';

export class WorkerContext {
  readonly settings: Settings;
  readonly keyFiles: WorkerData['keyFiles'];
  readonly timingLock: TimingLock;
  readonly workspace = new Workspace();
  readonly events: Events;
  readonly laps: LapRunner;
  readonly watch: Watch | undefined;
  /** This worker's core, and then the others. */
  readonly cores: number[];
  /** The copies of JavaScript tables that are inspected and weighed. */
  readonly untimedTables = new Map<string, JavascriptTable>();
  /** What this machine or a table could not do, with why. */
  readonly leftOut = new Map<string, string>();
  /** The part of `timingLock.seconds` that went on counting, which later draws do not repeat. */
  countingSeconds = 0;
  readonly companions: Companions;
  #team: ThreadTeam | undefined;

  constructor(data: WorkerData) {
    const { settings, keyFiles, timingLock, worker } = data;
    this.settings = settings;
    this.keyFiles = keyFiles;
    this.timingLock = new TimingLock(timingLock, settings.workers);
    this.laps = new LapRunner(this.timingLock.clock);
    const place = worker % settings.cores.length;
    this.cores = [...settings.cores.slice(place), ...settings.cores.slice(0, place)];
    this.leaveOut('pinning', pin([at(this.cores, 0)]));
    this.companions = new Companions(data, this.cores);
    this.events = new Events(at(this.cores, 0));
    this.leaveOut('pages', advisePages(this.workspace.memory, settings.pages));
    const watch = lostTimeWatch();
    if (typeof watch === 'string') this.leaveOut('disturbedSamples', watch);
    else this.watch = watch;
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
