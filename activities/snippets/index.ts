/** Runs JavaScript, FEEL and XPath in a thread, which can be ended if a snippet does not end. It starts when first needed. */
import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Answer, Snippet } from '../../src/engine/messages';
import { messageOf } from '../../src/model/diagnostics';
import { packageFolder } from '../../src/worker/bundle';

const TIME_LIMIT = 5_000;
const MEMORY_LIMIT_MB = 256;

let thread: Worker | undefined;
/** One at a time, so that the limit counts only a snippet's own time. */
let turn: Promise<unknown> = Promise.resolve();

export function evaluateSnippet(snippet: Snippet): Promise<Answer> {
  const answer = turn.then(() => evaluate(snippet));
  turn = answer;
  return answer;
}

async function evaluate(snippet: Snippet): Promise<Answer> {
  const worker = (thread ??= new Worker(path.join(packageFolder(), 'dist/activities/snippets/thread.js'), {
    resourceLimits: { maxOldGenerationSizeMb: MEMORY_LIMIT_MB },
  }));
  try {
    // Loading a language can take a while on a busy machine, and is not the snippet's doing.
    worker.postMessage(snippet.language);
    await once(worker, 'message');
    worker.postMessage(snippet);
    const [json] = (await once(worker, 'message', { signal: AbortSignal.timeout(TIME_LIMIT) })) as [string];
    return JSON.parse(json) as Answer;
  } catch (error) {
    thread = undefined;
    await worker.terminate();
    const isLate = (error as Error).name === 'AbortError';
    const message = isLate
      ? `The snippet did not finish within its limit of ${TIME_LIMIT / 1000} seconds.`
      : `The snippet was stopped: ${messageOf(error)}`;
    return { failure: { code: 'limit', message } };
  } finally {
    worker.unref();
  }
}
