/** What is wrong with files that are each sound, once they meet each other and the settings. */
import type { Definition } from '../model/definition';
import { Diagnostics, quoted, type Diagnostic } from '../model/diagnostics';
import { actionsOf } from '../model/inventory';
import { own } from '../model/json';
import type { Settings } from '../model/settings';
import type { ReadDefinition } from '.';

/** Says which earlier file has a process of the same name, if one has. */
export function nameClash(definition: Definition, all: readonly ReadDefinition[]): string | undefined {
  const first = all.find((other) => other.definition.name === definition.name);
  return first && first.definition !== definition
    ? `${first.source.name} also defines the process "${definition.name}".`
    : undefined;
}

export function checkTogether(all: readonly ReadDefinition[], { mailTemplates }: Settings): Diagnostic[] {
  return all.flatMap(({ definition, source }) => {
    const diagnostics = new Diagnostics(source.name);
    const clash = nameClash(definition, all);
    if (clash) {
      diagnostics.warning(
        'duplicate-process',
        definition.at,
        clash,
        'Unless they are two versions of one process, give each a name of its own.',
      );
    }
    for (const action of actionsOf(definition)) {
      if (action.kind !== 'mail' || action.template === undefined || own(mailTemplates, action.template))
        continue;
      diagnostics.warning(
        'unknown-template',
        action.at,
        `There is no mail template "${action.template}", so this mail will be an incident.`,
        `Put your jbpm.mail.templates.xml beside the configuration, or use one of ${quoted(Object.keys(mailTemplates))}.`,
      );
    }
    return diagnostics.list();
  });
}
