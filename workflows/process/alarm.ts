import { CancellationScope, sleep } from '@temporalio/workflow';
import type { InstanceState } from '../../src/engine/state';
import { nextDeadline } from '../../src/engine/timers';
import { LONGEST_WAIT } from '../waiting';

/** The one Temporal timer, which stands for the earliest deadline. */
export class Alarm {
  private armed: { due: number; scope: CancellationScope } | undefined;

  constructor(private readonly ring: () => void) {}

  isSetFor(due: number): boolean {
    return this.armed?.due === due;
  }

  set(state: InstanceState, probeAt: number | undefined, remindAt = Infinity): void {
    const due = Math.min(
      nextDeadline(state) ?? Infinity,
      state.calls.length > 0 ? (probeAt ?? Infinity) : Infinity,
      remindAt,
    );
    if (due === (this.armed?.due ?? Infinity)) return;
    this.armed?.scope.cancel();
    this.armed = undefined;
    if (due === Infinity) return;

    const timer = state.timers.find((each) => each.due === due);
    const what = timer
      ? `Timer "${timer.definition.name?.slice(0, 80) ?? timer.id}"`
      : due === state.rulesDue
        ? 'Rules'
        : due === remindAt
          ? 'Check on the rule session'
          : 'Check on called processes';
    const armed = (this.armed = { due, scope: new CancellationScope() });
    armed.scope
      .run(() =>
        sleep(Math.min(due - Date.now(), LONGEST_WAIT), {
          summary: `${what}, due ${new Date(due).toISOString()}`,
        }),
      )
      .then(
        () => {
          if (this.armed === armed) this.armed = undefined;
          this.ring();
        },
        () => undefined,
      );
  }
}
