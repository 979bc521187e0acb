/** Is sent a language, and answers once it has loaded that. Is then sent a snippet, and answers with JSON. */
import { parentPort } from 'node:worker_threads';
import type { Answer, Snippet } from '../../src/engine/messages';
import type { ForeignLanguage } from '../../src/model/definition';
import { messageOf } from '../../src/model/diagnostics';

export type Evaluator = (snippet: Snippet) => Answer;

/** Under Temporal's 2 MiB for a result. */
const MAX_ANSWER_SIZE = 1_900_000;

const LOADERS: Record<ForeignLanguage, () => Promise<Evaluator>> = {
  javascript: async () => (await import('./javascript')).loadJavaScript(),
  feel: async () => (await import('./feel')).evaluateFeel,
  xpath: async () => (await import('./xpath')).evaluateXPath,
};
const evaluators: Partial<Record<ForeignLanguage, Evaluator>> = {};

function answer(snippet: Snippet): Answer | undefined {
  try {
    return evaluators[snippet.language]?.(snippet);
  } catch (error) {
    return {
      failure: {
        code: 'script-failed',
        message: `The expression failed. ${messageOf(error).slice(0, 1_000)}`,
      },
    };
  }
}

async function respond(request: ForeignLanguage | Snippet): Promise<string> {
  if (typeof request === 'string') {
    evaluators[request] ??= await LOADERS[request]();
    return 'loaded';
  }
  const json = JSON.stringify(answer(request));
  const tooLarge: Answer = {
    failure: { code: 'limit', message: 'The snippet made more than 2 MiB of values and output.' },
  };
  return Buffer.byteLength(json) > MAX_ANSWER_SIZE ? JSON.stringify(tooLarge) : json;
}

parentPort?.on(
  'message',
  (request: ForeignLanguage | Snippet) => void respond(request).then((json) => parentPort?.postMessage(json)),
);
