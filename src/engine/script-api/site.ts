import type { Value } from '../../model/values';
import { Handle, type HandleClass } from '../../script/handle';
import type { Method, Methods } from '../../script/runtime';
import type { Context } from '../frames';
import type { Run } from '../run';
import type { Token } from '../state';

/** Where a script runs. */
export interface Site {
  run: Run;
  token: Token;
  context: Context;
}

/** One of the engine's objects, as seen from a script. */
export interface Seen<T> {
  site: Site;
  it: T;
}

/** One of jBPM's classes, over one of the engine's objects. */
export interface ApiClass<T> extends HandleClass<Seen<T>> {
  of(site: Site, it: T | undefined): Value;
}

export function apiClass<T>(
  type: string,
  describe: (seen: Seen<T>) => string,
  methods: Methods<Seen<T>>,
): ApiClass<T> {
  const made: ApiClass<T> = {
    type,
    describe,
    methods,
    subject: ({ it }) => it,
    of: (site, it) => (it === undefined ? null : new Handle(made, { site, it })),
  };
  return made;
}

/** A method whose consequences (events, moves) happen before the script goes on. */
export function acting<T>(method: Method<Seen<T>>): Method<Seen<T>> {
  return (seen, args, runtime) => {
    const result = method(seen, args, runtime);
    seen.site.run.settle();
    return result;
  };
}

export function dateOrNull(time: number | undefined): Date | null {
  return time === undefined ? null : new Date(time);
}
