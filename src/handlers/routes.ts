/** Which handlers run elsewhere than in an ordinary activity. Instances learn that with the settings. */
import type { Route } from '../model/settings';
import { timeoutOf } from './attempt';
import type { HandlerOptions } from './handler';

export function routeOf(handler: object | undefined): Route | undefined {
  if (typeof handler !== 'object') return undefined;
  const options: HandlerOptions & { activity?: string; workflow?: string } = handler;
  const { activity, workflow, taskQueue, attempts, retryDelaySeconds, timeoutSeconds, short } = options;
  if (taskQueue === undefined)
    return short ? { kind: 'local', timeoutSeconds: timeoutOf(options) } : undefined;
  if (activity !== undefined)
    return {
      kind: 'activity',
      type: activity,
      taskQueue,
      attempts,
      retryDelaySeconds,
      timeoutSeconds: timeoutOf(options),
    };
  if (workflow !== undefined)
    return { kind: 'workflow', type: workflow, taskQueue, attempts, retryDelaySeconds, timeoutSeconds };
  return { kind: 'queue', taskQueue };
}

/** A workflow can take months, so it is left to a job of the executor, which an ordinary activity starts. */
export function routesOf(handlers: Readonly<Record<string, object>> = {}): Record<string, Route> {
  return Object.fromEntries(
    Object.entries(handlers).flatMap(([name, handler]) => {
      const route = routeOf(handler);
      return route && route.kind !== 'workflow' ? [[name, route]] : [];
    }),
  );
}

/** Those on which Tokenway's own workers are to run handlers. */
export function taskQueuesOf(...tables: (Readonly<Record<string, object>> | undefined)[]): string[] {
  const routes = tables.flatMap((table) => Object.values(routesOf(table)));
  return [...new Set(routes.flatMap((route) => (route.kind === 'queue' ? route.taskQueue : [])))];
}
