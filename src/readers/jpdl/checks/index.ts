/** Warnings for what jBPM accepts, and then does differently from what the file seems to say. Tokenway does the same. */
import type { Definition } from '../../../model/definition';
import type { Diagnostics } from '../../../model/diagnostics';
import { graphOf } from '../../../model/graph';
import { checkExceptionHandlers, checkNodeScripts } from './actions';
import { checkForks } from './forks';
import { checkCalls, checkReachability, checkTransitionNames } from './routes';
import { checkTimers } from './timers';

/** In a broken graph, what cannot be reached is only an echo of the error. */
export function checkTraps(definition: Definition, diagnostics: Diagnostics, isBroken: boolean): void {
  const checks = [
    checkTransitionNames,
    checkCalls,
    checkTimers,
    checkNodeScripts,
    checkExceptionHandlers,
    ...(isBroken ? [] : [checkForks, checkReachability]),
  ];
  for (const check of checks) check(graphOf(definition), diagnostics);
}
