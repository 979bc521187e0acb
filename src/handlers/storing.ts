/** Loads what a handler is to see, and stores what it gives back. */
import type { Change } from '../engine/handler-protocol';
import type { Answer } from '../engine/messages';
import { messageOf } from '../model/diagnostics';
import { isJsonObject, mapValues, type Json, type JsonObject } from '../model/json';
import { fromJavaScript } from '../model/plain';
import { referencesIn } from '../model/references';
import { Exchange } from '../storage/exchange';
import { Storage } from '../storage/storage';
import { WorkFailure } from './attempt';

/** Nothing has been done yet, so a store that is down for a moment need not make an incident. */
const LOADING_ATTEMPTS = 5;

/** It is no exception of the process's own, so exception handlers and error events let it pass. */
export class StorageFailure extends WorkFailure {}

async function failing<T>(work: () => Promise<T>, attempts: number): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const isDown = (Object(error) as { code?: unknown }).code === 'unavailable';
    throw new StorageFailure(messageOf(error), { attempts: isDown ? attempts : undefined });
  }
}

export function exchangeFor(
  storage: Storage | undefined,
  { key, by }: { key: string; by?: { actor: string } },
): Exchange {
  return new Exchange(storage ?? Storage.NONE, { key, actor: by?.actor });
}

export function loadAll(exchange: Exchange, ...scopes: JsonObject[]): Promise<void> {
  return failing(async () => {
    for (const scope of scopes) await exchange.load(scope);
  }, LOADING_ATTEMPTS);
}

/** The handler has done its work, so it is called again only if its own `attempts` allow that. */
export function settle(exchange: Exchange, variables: JsonObject, signal: AbortSignal): Promise<JsonObject> {
  // One that has run past its time has failed already, and must store nothing.
  if (exchange.hasMarks(variables)) signal.throwIfAborted();
  return failing(() => exchange.settle(variables), 1);
}

/** An object of results is no value itself, though a record is. */
export function writeResults(exchange: Exchange, returned: unknown): Json {
  const isResults =
    Object.prototype.toString.call(returned) === '[object Object]' &&
    isJsonObject(returned) &&
    !('$type' in returned || 'toJSON' in returned);
  return isResults ? mapValues(returned, exchange.write) : exchange.write(returned);
}

/** For the built-in handlers, which take and give JSON. */
export async function withValues(
  storage: Storage | undefined,
  call: Parameters<typeof exchangeFor>[1],
  parameters: JsonObject,
  signal: AbortSignal,
  perform: (parameters: JsonObject) => Answer | Promise<Answer>,
): Promise<Answer> {
  const exchange = exchangeFor(storage, call);
  await loadAll(exchange, parameters);
  const answer = await perform(
    mapValues(parameters, (json) =>
      referencesIn(json).length > 0 ? fromJavaScript(exchange.read(json)) : json,
    ),
  );
  const results = answer.work?.results;
  if (!results || !storage?.strategies.length) return answer;
  return { ...answer, work: { results: await settle(exchange, mapValues(results, exchange.write), signal) } };
}

export async function settleChanges(
  exchange: Exchange,
  changes: Change[],
  signal: AbortSignal,
): Promise<Change[]> {
  if (referencesIn(changes).length === 0) return changes;
  for (const change of changes) {
    if (change.kind === 'set')
      change.value = (await settle(exchange, { [change.name]: change.value }, signal))[change.name] ?? null;
    for (const branch of change.kind === 'fork' ? change.branches : [])
      branch.variables = await settle(exchange, branch.variables, signal);
  }
  return changes;
}
