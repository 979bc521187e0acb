import { proxyActivities } from '@temporalio/workflow';
import type { WindowActivities } from './contract';

/** Each may run twice, and is tried until it is done. The timeout is what notices a dead worker. */
export const windowActivities = proxyActivities<WindowActivities>({
  startToCloseTimeout: '10s',
  retry: { maximumInterval: '30s' },
});
