import type { ReactNode } from 'react';
import { useApi } from '../../api';
import * as settings from '../document/settings';
import type { Tag } from '../document/tag';
import { isSubProcess } from '../document/vocabulary';
import { useEditing } from './editing';
import { Declared } from './Event';
import { Code, Flag, Rows, Section, Text } from './fields';
import { Loop } from './Loop';
import { Mappings } from './Mappings';
import { Variables } from './Process';

/** A user task's inputs that have a field, and one that jBPM's editors add to all. */
const OF_USER_TASKS = ['GroupId', 'Description', 'Priority', 'DueDate', 'TaskName'];

function UserTask({ task }: { task: Tag }): ReactNode {
  const { file } = useEditing();
  const input = (name: string): settings.Setting => settings.parameter(file, task, name);
  return (
    <Section title="Assignment">
      <Text label="Actors" setting={settings.actors(file, task)} placeholder="ann, #{manager}" />
      <Text label="Groups" setting={input('GroupId')} placeholder="sales, support" />
      <Text label="Description" setting={input('Description')} lines="prose" />
      <div className="design-pair">
        <Text label="Priority" setting={input('Priority')} />
        <Text label="Due" setting={input('DueDate')} placeholder="P2D" />
      </div>
      <Text label="Task name" setting={input('TaskName')} />
    </Section>
  );
}

function Call({ task }: { task: Tag }): ReactNode {
  const { file } = useEditing();
  const deployed = useApi<{ items: { process: string }[] }>('/processes').data?.items ?? [];
  const isJbpms = file.root.attributes.some(({ quoted }) => quoted.includes('jboss.org/drools'));
  return (
    <Section title="Call">
      <Text
        label="Called process"
        setting={settings.attribute(task, 'calledElement')}
        suggestions={deployed.map(({ process }) => process)}
      />
      <Flag label="Wait until it ends" setting={settings.extension(file, task, 'waitForCompletion')} usual />
      <Flag
        label="It outlives its caller"
        setting={settings.extension(file, task, 'independent')}
        usual={isJbpms}
      />
    </Section>
  );
}

function Particulars({ task }: { task: Tag }): ReactNode {
  const { file, palette } = useEditing();
  switch (task.name) {
    case 'userTask':
    case 'manualTask':
      return <UserTask task={task} />;
    case 'callActivity':
      return <Call task={task} />;
    case 'scriptTask':
      return (
        <Section title="Code">
          <Code
            label="Script"
            text={settings.childText(file, task, 'script')}
            language={settings.attribute(task, 'scriptFormat')}
            placeholder={'kcontext.setVariable("total", 0);'}
          />
        </Section>
      );
    case 'businessRuleTask':
      return (
        <Section title="Rules">
          <Text label="Rule flow group" setting={settings.extension(file, task, 'ruleFlowGroup')} />
        </Section>
      );
    case 'serviceTask':
      return (
        <Section title="Service">
          <Text
            label="Interface"
            setting={settings.service(file, task).name}
            placeholder="com.example.Billing"
          />
          <Text label="Operation" setting={settings.service(file, task).operation} />
        </Section>
      );
    case 'sendTask':
    case 'receiveTask':
      return (
        <Section title="Message">
          <Declared kind="message" holder={task} />
        </Section>
      );
    case 'task':
      return (
        <Section title="Work">
          <Text
            label="Work item"
            setting={settings.extension(file, task, 'taskName')}
            suggestions={palette.map(({ name }) => name)}
            hint="Its handler goes by this name."
          />
        </Section>
      );
    case 'adHocSubProcess':
      return (
        <Section title="Completion">
          <Code label="Ends when" isCondition {...settings.expression(file, task, 'completionCondition')} />
        </Section>
      );
    default:
      return null;
  }
}

function Scripts({ task, title, name }: { task: Tag; title: string; name: string }): ReactNode {
  const { file } = useEditing();
  const add = (): void =>
    void file.add(settings.addExtension(file, task, name, { scriptFormat: settings.JAVA }), 'drools:script');
  return (
    <Rows
      title={title}
      one="script"
      items={settings.extensionsOf(task, name)}
      add={add}
      remove={settings.removeExtension}
    >
      {(holder) => (
        <div className="design-whole">
          <Code
            label="Script"
            text={settings.childText(file, holder, 'drools:script')}
            language={settings.attribute(holder, 'scriptFormat')}
          />
        </div>
      )}
    </Rows>
  );
}

export function Activity({ task }: { task: Tag }): ReactNode {
  const { file, palette } = useEditing();
  const work = palette.find(({ name }) => name === file.extension(task, 'taskName'));
  const isForPeople = task.name === 'userTask' || task.name === 'manualTask';
  const isScript = task.name === 'scriptTask';
  return (
    <>
      <Particulars task={task} />
      {isSubProcess(task.name) && <Variables scope={task} />}
      {!isSubProcess(task.name) && !isScript && (
        <>
          <Mappings
            node={task}
            direction="Input"
            work={work}
            title={task.name === 'task' ? 'Parameters' : undefined}
            except={isForPeople ? OF_USER_TASKS : ['TaskName']}
          />
          <Mappings
            node={task}
            direction="Output"
            work={work}
            title={task.name === 'task' ? 'Results' : undefined}
          />
        </>
      )}
      {!isScript && <Scripts task={task} title="On entry" name="onEntry-script" />}
      {!isScript && <Scripts task={task} title="On exit" name="onExit-script" />}
      <Loop activity={task} />
    </>
  );
}
