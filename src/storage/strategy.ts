/** What a storage strategy is. It is jBPM's `ObjectMarshallingStrategy`, made safe to repeat. */

/** The same wherever the strategy runs, and for as long as its references live. */
export type Secret = string | (() => Promise<string>);

export interface Storing {
  /** The same when a call is repeated. A second `store` with it must change nothing, and give the first one's key. */
  idempotencyKey: string;
  /** On whose behalf it is stored, if that is known. */
  actor: string | null;
  /**
   * Only for a value that was loaded, and has been changed: its key, and the fields that differ. Without it the value is
   * new. Never overwrite something because of an id in the value itself, which anybody can have typed.
   */
  loaded?: { key: string; changed: string[] };
}

export interface StorageStrategy<T = unknown> {
  /** References name it, so it can never change. Letters, digits, `-` and `_`. */
  name: string;
  /** Seals its references, so that nobody can make one up. At least 32 characters. */
  secret: Secret;
  /** It is offered each variable and, unless a strategy accepts that, each of its parts. */
  accepts(value: unknown): boolean;
  /** Gives the key that finds the value again. For a bad value, it throws an error whose `code` is `invalid`. */
  store(value: T, storing: Storing): Promise<string>;
  /** `null` if it is no longer there. */
  load(key: string): Promise<T | null>;
  /** The fields that the reference has, for scripts, conditions and views. They do enter Temporal. */
  show?(value: T): Record<string, unknown>;
  /** The command that brought a new value was refused. It must do nothing if `store` has had this `idempotencyKey` twice. */
  discard?(key: string, idempotencyKey: string): Promise<void>;
}
