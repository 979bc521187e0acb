/** One attempt at a job of the executor. Whether there is another is the job's to say. */
import type { Answer } from '../../src/engine/messages';
import { tryOnce, type Tried, type Trial } from '../../src/handlers/attempt';
import { exchangeFor, loadAll, settle, withValues, writeResults } from '../../src/handlers/storing';
import { isJsonObject, mapValues, own } from '../../src/model/json';
import { withoutTags } from '../../src/model/plain';
import { isReference } from '../../src/model/references';
import type { CommandCall } from '../../workflows/contract';
import { completed, type Surroundings } from './built-in';
import { CALLS, workOf } from './calls';
import { illegalArgument } from './executor';

type BuiltIn = (
  surroundings: Surroundings,
  call: CommandCall,
  signal: AbortSignal,
) => Answer | Promise<Answer> | undefined;

const BUILT_IN: Readonly<Record<string, BuiltIn>> = {
  'org.jbpm.executor.commands.PrintOutCommand'(surroundings, { data }) {
    surroundings.print(`Command executed on executor with data ${JSON.stringify(withoutTags(data))}`);
    return completed();
  },
  'org.jbpm.process.workitem.webservice.WebServiceCommand': (surroundings, { data, key, origin }, signal) =>
    CALLS.WebService(
      surroundings,
      workOf({ ...origin, key, parameters: data, isDetached: true }, {}, { attempt: 1 }, signal),
    ),
};

export function isBuiltInCommand(name: string): boolean {
  return Object.hasOwn(BUILT_IN, name);
}

export async function runCommand(
  surroundings: Surroundings,
  call: CommandCall,
  trial: Trial,
): Promise<Tried> {
  const { id, command, data, key, businessKey = null, origin, count } = call;
  const configured = own(surroundings.commands, command);
  const handler = typeof configured === 'function' ? { execute: configured } : configured;
  const { retrySeconds: _, ...tried } = await tryOnce(command, handler ?? {}, trial, async (abortSignal) => {
    if (handler && 'execute' in handler) {
      const exchange = exchangeFor(surroundings.storage, call);
      await loadAll(exchange, data);
      const returned = await handler.execute({
        job: id,
        command,
        data: mapValues(data, exchange.read),
        businessKey,
        attempt: count,
        idempotencyKey: key,
        abortSignal,
        processInstance: origin ? { id: origin.instance } : null,
      });
      const value = writeResults(exchange, returned) ?? {};
      const results = isJsonObject(value) && !isReference(value) ? value : { Result: value };
      return completed(await settle(exchange, results, abortSignal));
    }
    return withValues(surroundings.storage, call, data, abortSignal, async (loaded) => {
      const answer = await own(BUILT_IN, command)?.(surroundings, { ...call, data: loaded }, abortSignal);
      if (answer) return answer;
      throw illegalArgument(
        'No such command is registered here. Add it under "commands" in the configuration.',
      );
    });
  });
  // An error event is to get whatever has used up the retries.
  if (tried.failure)
    tried.failure.exception ??= { type: 'java.lang.RuntimeException', message: tried.failure.message };
  return tried;
}
