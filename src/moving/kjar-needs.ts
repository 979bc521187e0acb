/** What a definition needs because of the kjar that it is in. */
import type { Definition } from '../model/definition';
import { own } from '../model/json';
import type { Config } from '../worker';
import { baseOf, type Application } from './application';
import type { Need } from './verdicts';

export function* kjarNeeds(
  definition: Definition,
  application: Application,
  config: Config,
): Generator<Omit<Need, 'file'>> {
  const { at, kjar } = definition;
  for (const name of kjar?.listeners ?? [])
    if (!own(config.listenerClasses, name))
      yield {
        kind: 'class',
        name,
        message: 'not among the "listenerClasses"',
        ...at,
        java: application.java.fileOf(name),
      };
  const base = baseOf(application, definition);
  if (base?.fault)
    yield {
      kind: 'kjar',
      name: base.kjar.name,
      message: `it is refused while ${base.fault.file} has an error`,
      ...at,
    };
  if (base && base.lacking.length > 0)
    yield {
      kind: 'setting',
      name: 'maven',
      message: `its kjar cannot find ${base.lacking.join(', ')}`,
      ...at,
    };
}
