/**
 * The stored values of one call: a handler's, or a client's command. A handler's context is synchronous, so references
 * are loaded before it runs, and what it sets is only marked, to be stored once it has returned.
 */
import { types } from 'node:util';
import { TokenwayError } from '../client/errors';
import { quoted } from '../model/diagnostics';
import { isJsonObject, mapValues, type Json, type JsonObject } from '../model/json';
import { fromJavaScript, toJavaScript } from '../model/plain';
import { isReference, referencesIn, replaceReferences, STORED, type Reference } from '../model/references';
import { changedFields, digestOf, originOf, typeOf, withOrigin } from './origins';
import { asking, placeOf, type Storage } from './storage';
import type { StorageStrategy, Storing } from './strategy';

export interface Occasion {
  /** The same when the call is repeated. */
  key: string;
  /** The key is a caller's choice, and may come again with other values, which must not be taken for the earlier ones. */
  isReusable?: boolean;
  actor?: string;
  /** What is stored is sealed for this person alone. */
  owner?: string;
}

export class Exchange {
  private readonly loaded = new Map<string, unknown>();
  private readonly marked = new WeakMap<Reference, { strategy: StorageStrategy; value: unknown }>();
  private readonly settled = new Map<unknown, Reference>();
  private readonly turns = new Map<string, number>();
  private readonly created: (() => Promise<void> | undefined)[] = [];

  constructor(
    private readonly storage: Storage,
    private readonly occasion: Occasion = { key: '' },
  ) {}

  /** Two references to one thing give one object. */
  async load(json: unknown): Promise<void> {
    for (const [name, part] of Object.entries(json as object))
      for (const reference of referencesIn(part))
        if (!this.loaded.has(reference.$stored))
          this.loaded.set(
            reference.$stored,
            await this.storage.load(await this.storage.open(reference, name), name),
          );
  }

  /** For JSON that has been loaded. */
  readonly read = (json: Json): unknown => {
    if (isReference(json)) return this.loaded.get(json.$stored);
    if (this.loaded.size === 0 || referencesIn(json).length === 0) return toJavaScript(json);
    return Array.isArray(json) ? json.map(this.read) : mapValues(json as JsonObject, this.read);
  };

  /** With a mark for each value that is to be stored. Two marks look the same only while the value does. */
  readonly write = (value: unknown): Json => fromJavaScript(value, (part) => this.mark(part));

  hasMarks(json: unknown): boolean {
    return referencesIn(json).some((reference) => this.marked.has(reference));
  }

  /** Stores what was marked, and checks the references that were given. */
  async settle(variables: JsonObject): Promise<JsonObject> {
    const settled: [string, Json][] = [];
    for (const [name, json] of Object.entries(variables))
      settled.push([
        name,
        await replaceReferences(json, (each, path) => this.referenceFor(each, path), name),
      ]);
    return Object.fromEntries(settled);
  }

  store(variables: Readonly<Record<string, unknown>> = {}): Promise<JsonObject> {
    return this.settle(mapValues(variables, this.write));
  }

  /** What cannot be taken back is left: nothing refers to it. */
  async discard(): Promise<void> {
    await Promise.allSettled(this.created.splice(0).map(async (discard) => discard()));
  }

  private mark(value: unknown): Json | undefined {
    if (isReference(value)) return value;
    const { storage } = this;
    const origin = originOf(value);
    const strategy = origin
      ? storage.named(origin.strategy, '')
      : storage.strategies.find((each) => each.accepts(value));
    if (!strategy) {
      checkInline(value);
      return undefined;
    }
    const mark = { $stored: digestOf(origin?.key, value) };
    this.marked.set(mark, { strategy, value });
    return mark;
  }

  private async referenceFor(given: Reference, path: string): Promise<Reference> {
    const marked = this.marked.get(given);
    if (!marked) return this.renewed(given, path);
    const { strategy, value } = marked;
    const known = this.settled.get(value);
    if (known) return known;
    const key = await this.put(strategy, value, path);
    const sealed = { strategy, key, owner: this.occasion.owner };
    const reference = await this.storage.referenceTo(sealed, path, typeOf(value));
    this.settled.set(value, reference);
    return reference;
  }

  private async renewed(given: Reference, path: string): Promise<Reference> {
    const fresh = await this.storage.referenceTo(await this.storage.open(given, path), path, given.$type);
    const added = Object.keys(given).filter((name) => !Object.hasOwn(fresh, name));
    if (added.length === 0) return fresh;
    throw new TokenwayError(
      'invalid',
      `${placeOf(path)} is a reference, which cannot set ${quoted(added)}. Pass changes as variables of their own, for a handler to apply.`,
    );
  }

  private async put(strategy: StorageStrategy, value: unknown, path: string): Promise<string> {
    const origin = originOf(value);
    const loaded = origin && { key: origin.key, changed: changedFields(value as object, origin) };
    if (loaded?.changed.length === 0) return loaded.key;
    const { key: call, isReusable, actor = null } = this.occasion;
    const turn = (this.turns.get(path) ?? 0) + 1;
    this.turns.set(path, turn);
    const what = [loaded?.key, isReusable ? value : typeOf(value)];
    const idempotencyKey = digestOf(this.storage.salt, call, strategy.name, path, turn, what);
    const storing: Storing = { idempotencyKey, actor, loaded };
    const key = await asking(strategy, placeOf(path), async () => {
      const given: unknown = await strategy.store(loaded ? value : untagged(value), storing);
      if (typeof given !== 'string') throw new TypeError('Its store() must give a key, as a string.');
      return given;
    });
    if (loaded) withOrigin(value, strategy.name, key);
    else this.created.push(() => strategy.discard?.(key, idempotencyKey));
    return key;
  }
}

function checkInline(value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  const { $type, content, $map } = value as Record<string, unknown>;
  if ($type === 'Document' && types.isUint8Array(content))
    throw new TokenwayError(
      'invalid',
      'No storage is configured for documents: see docs/storing-variables.md.',
    );
  // An instance shows a map as an object, so this would be a reference that nobody has checked.
  const keys = types.isMap(value)
    ? [...value.keys()]
    : Array.isArray($map)
      ? $map.map((pair) => [pair].flat()[0] as unknown)
      : [];
  if (keys.some((key) => JSON.stringify(fromJavaScript(key)).includes(STORED)))
    throw new TokenwayError('invalid', `A map cannot have the key "${STORED}".`);
}

/** A strategy gets a date as a `Date`, and `5.0` as 5, whether the value came from code or as JSON. */
function untagged(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(untagged);
  const isLiteral =
    isJsonObject(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;
  if (!isLiteral) return value;
  if (typeof value.$double === 'number') return value.$double;
  return (value.$date ?? value.$long ?? value.$double) === undefined
    ? mapValues(value, untagged)
    : toJavaScript(value);
}
