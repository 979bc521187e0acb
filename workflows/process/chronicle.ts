/**
 * One run's part of the audit trail. It costs no event, since a replay makes it again, and nothing of it is carried
 * over: the next run's memo only says where this part ends.
 */
import { workflowInfo } from '@temporalio/workflow';
import type { InstanceState } from '../../src/engine/state';
import { deliveriesOf } from '../../src/engine/trail';
import { TRAIL_TYPE } from '../../src/engine/trail/entries';
import { Trail } from '../../src/engine/trail/store';
import type { Settings } from '../../src/model/settings';
import type { EarlierRun, InstanceMemo } from '../contract';
import { measure } from '../measuring';
import type { Courier } from './courier';
import { measuresOf } from './measures';

/** In bytes of memory. A run that waits stays in its worker's cache. One at work hands over less often, as that takes a second. */
const MAX_SIZE = { waiting: 4_000_000, working: 24_000_000 };
/** At one time. Only a script makes more in a step. So many put the courier behind, which holds the instance until the rest is handed. */
const MAX_HANDED = 5_000;

export class Chronicle {
  readonly trail = new Trail((workflowInfo().memo as Partial<InstanceMemo> | undefined)?.earlier?.entries);

  private exported = this.trail.before;
  private measured = this.trail.before;
  private leeway = 0;

  constructor(private readonly courier: Courier) {}

  /** For the next run's memo. */
  get asEarlier(): EarlierRun {
    return { run: workflowInfo().runId, entries: this.trail.count };
  }

  isFull(isWorking: boolean): boolean {
    return this.trail.size - this.leeway > MAX_SIZE[isWorking ? 'working' : 'waiting'];
  }

  /** The state is too large to hand over, and finding that out again at each step would be costly. */
  postpone(): void {
    this.leeway = this.trail.size;
  }

  /** Listeners have yet to be handed some entries, which the next run would not have. */
  isOwing({ listensTo }: Settings): boolean {
    return listensTo?.includes(TRAIL_TYPE) === true && this.exported < this.trail.count;
  }

  /** Gives what is new to the metrics and to listeners. A listener that is new gets this run's part from its beginning. */
  passOn(process: string, state: InstanceState, settings: Settings): void {
    const { trail, courier } = this;
    measure(() => trail.eventsAfter(this.measured).flatMap((event) => measuresOf(process, event)));
    this.measured = trail.count;
    if (!this.isOwing(settings) || (courier.isBehind && trail.count - this.exported > MAX_HANDED)) return;
    const entries = trail.entriesAfter(this.exported, MAX_HANDED);
    deliveriesOf(process, state, entries).forEach(courier.take);
    this.exported += entries.length;
  }
}
