/** Incidents that one mend would resolve have one cause. */
import type { IncidentView } from '../src/engine/instance-view';
import { digest } from './search-index';

/** What lists have of an incident. It is a stored format. */
export type ListedIncident = Pick<IncidentView, 'node' | 'code' | 'message' | 'at'>;

const MAX_MESSAGE = 300;

export function toListedIncident({ node, code, message, at }: ListedIncident): ListedIncident {
  return { node, code, message: message.slice(0, MAX_MESSAGE), at };
}

/** Ids, amounts and times in the message do not count. An HTTP status does. */
export function causeOf(process: string, instance: string, { node, code, message }: ListedIncident): string {
  const pattern = message
    .slice(0, MAX_MESSAGE)
    .split(/(\s+)/)
    .map((word) => {
      if (/^\W*[45]\d\d\W*$/.test(word) && /\b(HTTP|status|answered)\b/i.test(message)) return word;
      return /\d/.test(word) || word.replace(/^\W+|\W+$/g, '') === instance ? '#' : word;
    })
    .join('');
  // Where the message is cut depends on the lengths of its numbers.
  return digest(JSON.stringify([process, node, code, pattern.slice(0, MAX_MESSAGE / 2)])).slice(0, 10);
}
