/** Runs ELK on a thread of its own: it takes a while to load, and a tangled graph must not hold up a gateway. */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { ElkNode } from 'elkjs';

const PATIENCE = 20_000;
const IDLE = 60_000;
const PROGRAM = `
  const { parentPort, workerData } = require('node:worker_threads');
  const elk = new (require(workerData))();
  parentPort.on('message', (graph) => elk.layout(graph).catch(() => undefined).then((laid) => parentPort.postMessage(laid)));
`;

let thread: Worker | undefined;
let retirement: NodeJS.Timeout | undefined;
let queue: Promise<unknown> = Promise.resolve();

function retire(): void {
  void thread?.terminate();
  thread = undefined;
}

async function run(graph: ElkNode): Promise<ElkNode | undefined> {
  clearTimeout(retirement);
  const worker = (thread ??= new Worker(PROGRAM, {
    eval: true,
    workerData: require.resolve('elkjs'),
    resourceLimits: { stackSizeMb: 16, maxOldGenerationSizeMb: 512 },
  }));
  worker.ref();
  try {
    worker.postMessage(graph);
    const [laid] = (await once(worker, 'message', { signal: AbortSignal.timeout(PATIENCE) })) as [ElkNode?];
    return laid;
  } catch {
    retire();
    return undefined;
  } finally {
    worker.unref();
    retirement = setTimeout(retire, IDLE).unref();
  }
}

/** Undefined if ELK fails on the graph, or takes too long. */
export function layOutByElk(graph: ElkNode): Promise<ElkNode | undefined> {
  const result = queue.then(() => run(graph));
  queue = result.catch(() => undefined);
  return result;
}
