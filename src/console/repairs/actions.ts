/** The repairs, in the words that one instance's page and a bulk operation both use. */
import type { BulkOperation, InstanceView } from '../../client';
import { api, path } from '../api';

export type Action = BulkOperation['action'];

export const ACTIONS: Record<Action, { label: string; effect: string; isFinal?: true }> = {
  retry: { label: 'Retry', effect: 'What has failed is tried again.' },
  skip: { label: 'Skip', effect: 'The token goes on without what has failed.', isFinal: true },
  setVariables: {
    label: 'Set variables',
    effect: 'A number keeps the Java type of the one that it replaces.',
  },
  suspend: { label: 'Suspend', effect: 'No work is done until it is resumed.' },
  resume: { label: 'Resume', effect: 'Work goes on, and the timers that have come due fire.' },
  migrate: {
    label: 'Migrate',
    effect: 'Variables, tokens, tasks and timers carry over, and incidents stay open.',
  },
  moveToken: {
    label: 'Move a token',
    effect: "The token's tasks, timers and incident end, and it enters the new node.",
    isFinal: true,
  },
  addToken: { label: 'Add a token', effect: 'A new token enters the node, beside those that there are.' },
  cancelToken: {
    label: 'Cancel a token',
    effect: 'The token ends, with its tasks and timers. A parallel join goes on waiting for it.',
    isFinal: true,
  },
  fireTimer: {
    label: 'Fire a timer',
    effect: 'The timer does now what it would do when it is due.',
    isFinal: true,
  },
  moveTimer: { label: 'Move a timer', effect: 'The timer gets another due time.' },
  cancel: {
    label: 'Cancel',
    effect: 'The instance ends, with its tasks and the processes that it has called.',
    isFinal: true,
  },
};

export function effectOf(action: Action): string {
  const { effect, isFinal } = ACTIONS[action];
  return isFinal ? `${effect} This cannot be undone.` : effect;
}

export function repair(
  instance: string,
  action: Exclude<Action, 'setVariables'>,
  options: object = {},
): Promise<InstanceView> {
  const verb = action.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  return api.post(path`/instances/${instance}/${verb}`, options);
}
