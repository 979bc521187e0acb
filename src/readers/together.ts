/** What is wrong with files that are each sound, once they meet each other and the settings. */
import { constantOf } from '../model/data';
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

/** As in jBPM, a rule task whose group has no rules is passed through, which is seldom what was meant. */
export function emptyGroups(
  { definition, source }: ReadDefinition,
  ruleSets: readonly { ruleGroups?: string[] }[],
): Diagnostic[] {
  const diagnostics = new Diagnostics(source.name);
  const groups = ruleSets.flatMap(({ ruleGroups = [] }) => ruleGroups);
  for (const node of definition.nodes) {
    const group = node.kind === 'rules' ? constantOf(node.group) : undefined;
    if (group === undefined || groups.includes(group)) continue;
    diagnostics.warning(
      'empty-group',
      node.at,
      `No rule is in the group "${group}", so a token passes through here.`,
      `Deploy its rules before an instance starts.${groups.length > 0 ? ` There are the groups ${quoted(groups)}.` : ''}`,
    );
  }
  return diagnostics.list();
}

export function checkTogether(all: readonly ReadDefinition[], { mailTemplates }: Settings): Diagnostic[] {
  const definitions = all.map(({ definition }) => definition);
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
    return [...diagnostics.list(), ...emptyGroups({ definition, source }, definitions)];
  });
}
