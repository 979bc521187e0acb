/** JavaScript runs in QuickJS, compiled to WebAssembly: it reaches nothing but the values that it is given. */
import { getQuickJS } from 'quickjs-emscripten';
import type { Answer } from '../../src/engine/messages';
import { GUEST } from './guest';
import type { Evaluator } from './thread';

const MEMORY_LIMIT = 64 * 1024 * 1024;
const STACK_LIMIT = 256 * 1024;

export async function loadJavaScript(): Promise<Evaluator> {
  const quickJs = await getQuickJS();
  return (snippet) => {
    const json: unknown = quickJs.evalCode(`(${GUEST})(${JSON.stringify(JSON.stringify(snippet))})`, {
      memoryLimitBytes: MEMORY_LIMIT,
      maxStackSizeBytes: STACK_LIMIT,
    });
    const { value, deeds, thrown } = JSON.parse(String(json)) as Pick<Answer, 'value' | 'deeds'> & {
      thrown?: string;
    };
    if (thrown === undefined) return { value, deeds };
    const message = thrown.slice(0, 2_000);
    return {
      deeds,
      failure: {
        code: 'script-failed',
        message: `The script failed. ${message}`,
        exception: { type: 'javax.script.ScriptException', message },
      },
    };
  };
}
