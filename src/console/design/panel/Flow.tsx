import type { ReactNode } from 'react';
import { expression, extension } from '../document/settings';
import type { Tag } from '../document/tag';
import { isActivity } from '../document/vocabulary';
import { useEditing } from './editing';
import { Code, Flag, Section, Text } from './fields';

export function Flow({ flow }: { flow: Tag }): ReactNode {
  const { file } = useEditing();
  const source = file.part(flow.get('sourceRef'));
  const chooses = source && (isActivity(source.name) || /^(ex|in)clusiveGateway$/.test(source.name));
  if (!source || (!chooses && !flow.child('conditionExpression'))) return null;
  const isDefault = {
    value: String(source.get('default') === flow.id),
    set: (value: string) => source.set('default', value === 'true' ? flow.id : undefined),
  };
  return (
    <Section title="Routing">
      <Code
        label="Condition"
        isCondition
        placeholder="return amount > 100;"
        {...expression(file, flow, 'conditionExpression')}
      />
      {chooses && <Flag label="Take it when no other holds" setting={isDefault} />}
      {source.name === 'exclusiveGateway' && (
        <Text
          label="Priority"
          setting={extension(file, flow, 'priority')}
          hint="The lowest is tried first."
        />
      )}
    </Section>
  );
}
