import { pino, type Logger } from 'pino';
import pretty from 'pino-pretty';
import { printable } from './output';

/** JSON lines for a log collector, or else lines for a person. */
export function createLog(forPeople: boolean, destination: 1 | 2 = 1): Logger {
  if (!forPeople) return pino(pino.destination({ dest: destination, sync: true }));
  return pino(
    pretty({
      destination,
      sync: true,
      translateTime: 'SYS:HH:MM:ss',
      ignore: 'pid,hostname,instance,requestId,method,path,status,ms,actor,address',
      messageFormat: (entry, key) =>
        printable([entry.instance, entry[key]].filter((part) => typeof part === 'string').join(': ')),
    }),
  );
}
