/** Values that are kept outside Temporal, as a client sends and reads them. */
import { randomUUID } from 'node:crypto';
import type { Command, Person } from '../engine/commands/shapes';
import type { InstanceView, TaskView } from '../engine/instance-view';
import { mapValues, own, type JsonObject } from '../model/json';
import { variablesFromJavaScript } from '../model/plain';
import { isReference, referencesIn, type Reference } from '../model/references';
import type { NewDocument, StoredDocument } from '../storage/documents';
import { Exchange } from '../storage/exchange';
import { refusedAsError, TokenwayError } from './errors';
import type { Instances } from './instances';
import type { Link } from './link';
import type { Variables } from './options';

/** The person whose references have to be checked, if there is one. */
export function ownerOf(person: Person | undefined): string | undefined {
  return person?.isAdministrator ? undefined : person?.actor;
}

/** What values are sent for. Last is the id that makes the call safe to repeat, if it has one. */
export type Purpose = [...what: string[], id: string | undefined];

/** Stores what a strategy accepts, and then sends the references. What was stored for a call that is refused is taken back. */
export async function storing<T>(
  { storage }: Pick<Link, 'storage'>,
  person: Person | undefined,
  call: Purpose,
  values: Variables | undefined,
  send: (variables: JsonObject) => Promise<T>,
): Promise<T> {
  const key = call.at(-1) === undefined ? randomUUID() : JSON.stringify([person?.actor, ...call]);
  const exchange = new Exchange(storage, {
    key,
    isReusable: true,
    actor: person?.actor,
    owner: ownerOf(person),
  });
  let isSent = false;
  try {
    const variables = await exchange.store(values);
    isSent = true;
    return await send(variables);
  } catch (thrown) {
    const error = refusedAsError(thrown);
    const isRefused =
      error instanceof TokenwayError && error.code !== 'unavailable' && error.code !== 'timeout';
    if (isRefused || !isSent) await exchange.discard();
    throw error;
  }
}

export async function loadValues(
  { storage }: Pick<Link, 'storage'>,
  variables: Variables,
): Promise<Variables> {
  const json = variablesFromJavaScript(variables);
  const exchange = new Exchange(storage);
  await exchange.load(json);
  return mapValues(json, exchange.read);
}

export function storesAny({ storage }: Link, values: Variables = {}): boolean {
  if (storage.strategies.length === 0) return false;
  const exchange = new Exchange(storage);
  try {
    return exchange.hasMarks(mapValues(values, exchange.write));
  } catch (error) {
    throw refusedAsError(error);
  }
}

/** The variables of an instance or a task, the nearest first. */
export function scopesOf(holder: InstanceView | TaskView): JsonObject[] {
  return 'tasks' in holder
    ? [holder.variables, ...holder.tasks.flatMap(scopesOf)]
    : [holder.draft, holder.variables, holder.inputs];
}

export class StoredValues {
  /** @internal Use the client's `storage`. */
  constructor(
    private readonly link: Link,
    private readonly instances: Instances,
  ) {}

  /** Stores a document, and gives the reference to put in a variable. The same `id` and content again store nothing. */
  upload(document: NewDocument, { id }: Pick<Command, 'id'> = {}): Promise<Reference> {
    const values = { document: { $type: 'Document', ...document } };
    return storing(this.link, this.instances.person, ['upload', id], values, ({ document: reference }) => {
      if (isReference(reference)) return Promise.resolve(reference);
      throw new TokenwayError(
        'invalid',
        'A document needs a "content", and a storage for documents: see docs/storing-variables.md.',
      );
    });
  }

  /** Gives variables, such as a view's or a task's inputs, with each reference replaced by its value. */
  load(variables: Variables): Promise<Variables> {
    return loadValues(this.link, variables);
  }

  /** A document that the instance or the task has: by its variable or its id, and by default in the version that it has. */
  async download(
    holder: InstanceView | TaskView,
    document: string,
    version?: string,
  ): Promise<StoredDocument> {
    const scopes = scopesOf(holder);
    const reference =
      scopes.map((scope) => own(scope, document)).find(isReference) ??
      referencesIn(scopes)
        .filter(
          ({ id, $type, version: label }) =>
            $type === 'Document' && id === document && typeof label === 'string',
        )
        .sort((a, b) => (b.version as string).localeCompare(a.version as string, 'en', { numeric: true }))[0];
    const held = (await this.load({ [document]: reference }))[document] as Partial<StoredDocument> | null;
    if (typeof held?.versions !== 'function')
      throw new TokenwayError('not-found', `${holder.id} has no document "${document}".`);
    const found = (await held.versions()).find((each) => each.version === (version ?? held.version));
    if (found) return found;
    throw new TokenwayError('not-found', `${holder.id} has no version ${version ?? ''} of "${document}".`);
  }
}
