/** What a step of a policy means for the metrics. */
import type { PolicyState } from '../../src/windows/machine/state';
import type { Measure } from '../contract';

/** Call it before the step, and what it gives after. */
export function watchWindows(state: PolicyState): () => Measure[] {
  const { name: policy, lastWindow } = state;
  const open = state.windows.filter(({ endedAt }) => endedAt === undefined);
  const running = open.flatMap(({ runs }) => runs.filter(({ endedAt }) => endedAt === undefined));
  return () => [
    ...[...open, ...state.windows.filter(({ number }) => number > lastWindow)].flatMap((window): Measure[] =>
      window.endedAt === undefined ? [] : [['windows_ended_total', { policy, state: window.state }, 1]],
    ),
    ...running.flatMap(({ state: outcome, startedAt, endedAt }): Measure[] =>
      endedAt === undefined
        ? []
        : [
            ['window_runs_ended_total', { policy, state: outcome }, 1],
            ['window_run_duration_seconds', { policy }, (endedAt - startedAt) / 1000],
          ],
    ),
  ];
}
