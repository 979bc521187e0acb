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
import type { Courier } from './courier';

/** In bytes of memory. A run that waits stays in its worker's cache. One at work hands over less often, as that takes a second. */
const MAX_SIZE = { waiting: 4_000_000, working: 24_000_000 };

export class Chronicle {
  readonly trail = new Trail((workflowInfo().memo as Partial<InstanceMemo> | undefined)?.earlier?.entries);

  private exported = this.trail.before;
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

  /** After each step. A listener that is new gets this run's part from its beginning. */
  passOn(process: string, state: InstanceState, { listensTo }: Settings): void {
    const { trail } = this;
    if (!listensTo?.includes(TRAIL_TYPE)) return;
    deliveriesOf(process, state, trail.entriesAfter(this.exported)).forEach(this.courier.take);
    this.exported = trail.count;
  }
}
