import type { ReactNode } from 'react';
import type { Loop as Kind } from '../document/figure';
import { collectionOf, itemOf, loopIn, setCollection, setItem, setLoop } from '../document/loops';
import type { Direction } from '../document/mappings';
import { loopOf } from '../document/reading';
import { expression, type Setting } from '../document/settings';
import type { Tag } from '../document/tag';
import { useEditing } from './editing';
import { Choice, Code, Section, Text } from './fields';
import { objectionToName } from './Process';

const KINDS = {
  '': 'Once',
  parallel: 'For each item, side by side',
  sequential: 'For each item, in turn',
  standard: 'While a condition holds',
};

export function Loop({ activity }: { activity: Tag }): ReactNode {
  const { file } = useEditing();
  const [kind, loop] = [loopOf(activity), loopIn(activity)];
  const collection = (direction: Direction): Setting => ({
    value: collectionOf(file, activity, direction),
    set: (variable) => setCollection(file, activity, direction, variable),
  });
  const item = (direction: Direction): Setting => ({
    value: itemOf(activity, direction),
    set: (name) => setItem(file, activity, direction, name),
  });
  const objectionTo = (name: string): string | undefined => (name === '' ? undefined : objectionToName(name));
  return (
    <Section title="Multi-instance" count={loop ? undefined : 0}>
      <Choice
        label="Runs"
        options={KINDS}
        setting={{ value: kind ?? '', set: (value) => setLoop(file, activity, (value as Kind) || undefined) }}
      />
      {loop && kind === 'standard' && (
        <Code label="Condition" isCondition {...expression(file, loop, 'loopCondition')} />
      )}
      {loop && kind !== 'standard' && (
        <>
          <div className="design-pair">
            <Text label="Collection" isVariable setting={collection('Input')} />
            <Text label="Item" setting={item('Input')} objectionTo={objectionTo} />
            <Text label="Results into" isVariable setting={collection('Output')} />
            <Text label="Result item" setting={item('Output')} objectionTo={objectionTo} />
          </div>
          <Text
            label="Count"
            setting={expression(file, loop, 'loopCardinality').text}
            hint="In place of a collection."
          />
          <Code label="Ends early when" isCondition {...expression(file, loop, 'completionCondition')} />
        </>
      )}
    </Section>
  );
}
