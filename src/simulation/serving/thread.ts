/** The entry of a thread that works for a gateway. */
import { parentPort } from 'node:worker_threads';
import { replyTo, type Request } from './requests';

parentPort?.on('message', (request: Request) => parentPort?.postMessage(replyTo(request)));
