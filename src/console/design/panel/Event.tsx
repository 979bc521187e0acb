import type { ReactNode } from 'react';
import { typeInWords } from '../canvas/kinds';
import { eventDefinitionsOf } from '../document/reading';
import * as settings from '../document/settings';
import type { Tag } from '../document/tag';
import { isThrowing } from '../document/vocabulary';
import { useEditing } from './editing';
import { Choice, Code, Flag, NO_OBJECTION, Section, Text } from './fields';
import { Mappings } from './Mappings';

const TIMERS = { timeDuration: 'After a duration', timeDate: 'At a date', timeCycle: 'Again and again' };
const EXAMPLES: Record<string, string> = {
  timeDuration: 'PT30M, 2d 4h or #{delay}',
  timeDate: '2030-03-01T12:00:00Z or #{due}',
  timeCycle: 'R3/PT1H or 0 0 9 ? * MON',
};
const SCOPES = { '': 'All instances', processInstance: 'This instance', external: 'A work item handler' };

export function Declared({ kind, holder }: { kind: settings.Declared; holder: Tag }): ReactNode {
  const { file } = useEditing();
  const key = settings.keyOf(kind);
  return (
    <Text
      label={`${typeInWords(kind)} ${key === 'name' ? 'name' : 'code'}`}
      setting={settings.reference(file, holder, kind)}
      suggestions={file.root.children(kind).flatMap((each) => each.get(key) ?? [])}
      objectionTo={NO_OBJECTION}
    />
  );
}

function Definition({ event, definition }: { event: Tag; definition: Tag }): ReactNode {
  const { file } = useEditing();
  const kind = definition.name.replace('EventDefinition', '');
  if (kind === 'terminate' || kind === 'cancel' || (kind === 'compensate' && !isThrowing(event.name)))
    return null;
  const timer = settings.timer(file, definition);
  return (
    <Section title={typeInWords(kind)}>
      {kind === 'timer' && (
        <>
          <Choice label="Fires" options={TIMERS} setting={timer.kind} />
          <Text label="Time" setting={timer.time} hint={`Such as ${EXAMPLES[timer.kind.value]}`} />
        </>
      )}
      {(kind === 'signal' || kind === 'message' || kind === 'error' || kind === 'escalation') && (
        <Declared kind={kind} holder={definition} />
      )}
      {kind === 'signal' && isThrowing(event.name) && (
        <Choice label="Goes to" options={SCOPES} setting={settings.metadata(file, event, 'customScope')} />
      )}
      {kind === 'conditional' && (
        <Code label="Condition" isCondition {...settings.expression(file, definition, 'condition')} />
      )}
      {kind === 'link' && <Text label="Link name" setting={settings.attribute(definition, 'name')} />}
      {kind === 'compensate' && (
        <Text
          label="Activity's id"
          setting={settings.attribute(definition, 'activityRef')}
          hint="With none, all are undone."
        />
      )}
      {event.name === 'boundaryEvent' && kind !== 'error' && (
        <Flag
          label="It interrupts the activity"
          setting={settings.attribute(event, 'cancelActivity')}
          usual
        />
      )}
    </Section>
  );
}

export function Event({ event }: { event: Tag }): ReactNode {
  const { file } = useEditing();
  const definitions = eventDefinitionsOf(file, event);
  return (
    <>
      {definitions.map((definition, index) => (
        <Definition key={index} event={event} definition={definition} />
      ))}
      {definitions.some(({ name }) => /^(signal|message|error|escalation)/.test(name)) && (
        <Mappings node={event} title="Data" direction={isThrowing(event.name) ? 'Input' : 'Output'} />
      )}
    </>
  );
}
