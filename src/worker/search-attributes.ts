import { INDEX_KEY, STATE_KEY } from '../../workflows/search-index';
import { TokenwayError } from '../client/errors';
import type { Link } from '../client/link';
import { messageOf } from '../model/diagnostics';
import type { Log } from './log';

/** With Temporal's numbers for their types. */
const ATTRIBUTES = [
  { name: STATE_KEY.name, type: 'Keyword', number: 2 },
  { name: INDEX_KEY.name, type: 'KeywordList', number: 7 },
];

const BY_HAND = ATTRIBUTES.map(({ name, type }) => `${name} (${type})`).join(' and ');

/** A start that names an attribute which the namespace lacks is refused, so the worker sees to them first. */
export async function registerSearchAttributes(
  { connection: { operatorService }, namespace }: Link,
  log: Log,
): Promise<void> {
  let existing: Record<string, number>;
  try {
    existing = (await operatorService.listSearchAttributes({ namespace })).customAttributes;
  } catch (error) {
    // Temporal Cloud keeps its operator service to itself.
    return log.warn(
      { reason: messageOf(error) },
      `The search attributes cannot be checked. The namespace "${namespace}" needs ${BY_HAND}.`,
    );
  }
  // Adding a name again with another type would succeed, and change nothing.
  const clash = ATTRIBUTES.find(({ name, number }) => (existing[name] ?? number) !== number);
  if (clash)
    throw new TokenwayError(
      'conflict',
      `The search attribute ${clash.name} exists with another type than ${clash.type}.`,
    );
  const missing = ATTRIBUTES.filter(({ name }) => existing[name] === undefined);
  if (missing.length === 0) return;
  await operatorService
    .addSearchAttributes({
      namespace,
      searchAttributes: Object.fromEntries(missing.map(({ name, number }) => [name, number])),
    })
    .catch((error: unknown) => {
      throw new TokenwayError(
        'unavailable',
        `The namespace "${namespace}" needs the search attributes ${BY_HAND}, and they cannot be added: ${messageOf(error)}`,
      );
    });
}
