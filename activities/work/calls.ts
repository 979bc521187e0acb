/** The built-in handlers that call the outside. Applications' handlers and the executor's commands can use them too. */
import type { WorkItemCall } from '../../src/engine/handler-protocol';
import type { Answer } from '../../src/engine/messages';
import { timeoutOf, type Trial } from '../../src/handlers/attempt';
import type { HandlerOptions } from '../../src/handlers/handler';
import type { Surroundings, Work } from './built-in';
import { sendEmail } from './email';
import { Parameters } from './parameters';

/** Gives `undefined` where the outside is not to be called. */
type Call = (surroundings: Surroundings, work: Work) => Promise<Answer> | undefined;

// They are loaded when first needed, since the XML libraries take a while.
export const CALLS = {
  Email: ({ mailer }, work) => sendEmail(mailer, work),
  Rest: ({ web }, work) => web && import('./rest').then(({ callRest }) => callRest(web, work)),
  WebService: ({ web }, work) =>
    web && import('../soap/call').then(({ callWebService }) => callWebService(web, work)),
  'JAX-WS-Dispatcher-Service': ({ web }, work) =>
    web && import('../soap/dispatch').then(({ dispatch }) => dispatch(web, work)),
} satisfies Record<string, Call>;

export type CallName = keyof typeof CALLS;

/** A call is stopped this much before its handler would be, so that it can itself say what was late. */
const MARGIN = 100;

export function workOf(
  item: Pick<WorkItemCall, 'key' | 'parameters' | 'insertions' | 'wanted' | 'isDetached' | 'webService'>,
  options: HandlerOptions,
  { attempt }: Trial,
  signal: AbortSignal,
): Work {
  return {
    ...item,
    parameters: new Parameters(item),
    signal,
    deadline: Date.now() + timeoutOf(options) * 1000 - MARGIN,
    isLastOf: (usual) => usual === undefined || attempt >= (options.attempts ?? usual),
  };
}
