/** The configured strategies, and the references that they give out. */
import { TokenwayError } from '../client/errors';
import { messageOf } from '../model/diagnostics';
import type { Json } from '../model/json';
import { variablesFromJavaScript } from '../model/plain';
import { replaceReferences, type Reference } from '../model/references';
import { loadExisting, typeOf } from './origins';
import { seal, strategyNamedIn, unseal, type Sealed } from './seals';
import type { StorageStrategy } from './strategy';

const UNTYPED = 'StoredValue';

/** What a strategy throws is either about the value, or counts as its store being down. */
export async function asking<T>(
  { name }: StorageStrategy,
  place: string,
  call: () => Promise<T>,
): Promise<T> {
  try {
    return await call();
  } catch (cause) {
    const isRefusal = (Object(cause) as { code?: unknown }).code === 'invalid';
    const message = `The storage "${name}" ${isRefusal ? 'refuses' : 'has failed on'} ${place}: ${messageOf(cause)}`;
    throw new TokenwayError(isRefusal ? 'invalid' : 'unavailable', message, [], { cause });
  }
}

export function placeOf(path: string): string {
  return path === '' ? 'the value' : `"${path}"`;
}

export class Storage {
  static readonly NONE = new Storage();

  /** `salt` goes into idempotency keys, for tests whose instances have the same ids in each run. */
  constructor(
    readonly strategies: readonly StorageStrategy[] = [],
    readonly salt = '',
  ) {}

  named(name: string | undefined, path: string): StorageStrategy {
    const strategy = this.strategies.find((each) => each.name === name);
    if (strategy) return strategy;
    throw new TokenwayError(
      'invalid',
      name === undefined
        ? `The "$stored" of ${placeOf(path)} is no reference.`
        : `The storage "${name}", which has ${placeOf(path)}, is not configured here. Add it under "storage".`,
    );
  }

  async open({ $stored }: Reference, path: string): Promise<Sealed> {
    const strategy = this.named(strategyNamedIn($stored), path);
    const sealed = await asking(strategy, placeOf(path), () => unseal($stored, strategy));
    if (sealed) return sealed;
    throw new TokenwayError(
      'invalid',
      `The "$stored" of ${placeOf(path)} is no reference that the storage "${strategy.name}" has given out.`,
    );
  }

  load({ strategy, key }: Sealed, path: string): Promise<unknown> {
    return asking(strategy, placeOf(path), () => loadExisting(strategy, key));
  }

  /** Its fields are always read from the store, so that a condition cannot be shown other ones than a handler gets. */
  async referenceTo(sealed: Sealed, path: string, type?: unknown): Promise<Reference> {
    const { strategy, key } = sealed;
    return asking(strategy, placeOf(path), async () => {
      const value = strategy.show && (await strategy.load(key));
      if (value === null) throw new TokenwayError('invalid', 'It is no longer there.');
      const $type = [typeOf(value), type].find((each) => typeof each === 'string') ?? UNTYPED;
      return { $type, ...variablesFromJavaScript(strategy.show?.(value)), $stored: await seal(sealed) };
    });
  }

  /**
   * Having seen a reference is no leave to bring it into another instance. A person may pass those that they have stored,
   * and those that the task or instance has already. `held` gives undefined if that is closed or is not there.
   */
  admit(json: Json, actor: string, held: () => Promise<Reference[] | undefined>): Promise<Json> {
    let holding: ReturnType<typeof held> | undefined;
    return replaceReferences(json, async (reference, path) => {
      const { owner, ...sealed } = await this.open(reference, path);
      if (owner === actor) return { ...reference, $stored: await seal(sealed) };
      const known = await (holding ??= held());
      // The command is then a repeat or a mistake, and which it is, is for the instance to say.
      if (!known) return null;
      if (known.some(({ $stored }) => $stored === reference.$stored)) return reference;
      throw new TokenwayError(
        'forbidden',
        `The reference in ${placeOf(path)} is not for ${actor} to pass on.`,
      );
    });
  }
}
