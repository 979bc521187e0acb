/** As in jBPM, a start event with a condition in DRL is a rule, which starts an instance for each match. */
import type { Definition } from '../../model/definition';
import { startEventsOf } from '../../model/inventory';
import { conditionFile, type RuleFile } from '../../model/rule-set';

export function startRulesOf(definition: Definition): RuleFile[] {
  const quote = (text: string): string => JSON.stringify(text);
  return startEventsOf(definition).flatMap(({ id, at, triggers }) =>
    triggers.flatMap((trigger, index): RuleFile[] => {
      if (trigger.kind !== 'condition' || trigger.condition.language !== 'drl') return [];
      const { name, text, origins = [] } = conditionFile(definition, trigger.condition);
      const variables = trigger.passes
        ?.map(({ to, from }) => `${quote(to)} : ${from.replace(/\s+/g, ' ')}`)
        .join(', ');
      const ruleName = `Start ${definition.name} at ${id}${index > 0 ? ` (${index + 1})` : ''}`;
      const start = `startProcessFromNodeIds( ${quote(definition.name)}, ${variables ? `[ ${variables} ]` : 'null'}, ${quote(id)} )`;
      const here: [number, number] = [at.line, at.column];
      return [
        {
          name,
          text: `rule ${quote(ruleName)} dialect "mvel" when\n${text}\nthen kcontext.getKieRuntime().${start}; end`,
          origins: [here, ...origins, here],
        },
      ];
    }),
  );
}
