import { chooseFlow } from '../routing';
import type { Behaviour } from './behaviour';

export const call: Behaviour<'call'> = {
  execute(node, token, run) {
    run.next([{ op: 'startCall', token, node }]);
  },

  // jBPM leaves by the default transition here, whichever one was asked for.
  leave(node, token, run, _, returning) {
    const awaited = run.state.calls.find((each) => each.token === token && each.awaited);
    const collected = returning ?? awaited;
    if (awaited) awaited.awaited = false;
    run.next([
      ...(collected ? [{ op: 'collectCall', token, call: collected } as const] : []),
      ...run.firing(token, node, 'subprocess-end'),
      { op: 'depart', token, node, flow: chooseFlow(run, node) },
    ]);
  },
};
