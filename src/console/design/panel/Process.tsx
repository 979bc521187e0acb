import type { ReactNode } from 'react';
import { addExtension, attribute, extension, extensionsOf, removeExtension } from '../document/settings';
import type { Tag } from '../document/tag';
import { addVariable, nameOf, removeVariable, renameVariable, setType, typeOf } from '../document/variables';
import { useEditing } from './editing';
import { Flag, NO_OBJECTION, Rows, Section, Text } from './fields';

const TYPES = [
  'String',
  'Integer',
  'Float',
  'Boolean',
  'Object',
  'java.util.List',
  'java.util.Map',
  'java.util.Date',
];

export function objectionToName(name: string): string | undefined {
  return /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name)
    ? undefined
    : 'Use letters, digits and _, and no digit first.';
}

export function Variables({ scope }: { scope: Tag }): ReactNode {
  const { file } = useEditing();
  const variables = scope.children('property');
  const objectionTo = (name: string): string | undefined =>
    variables.some((each) => nameOf(each) === name)
      ? 'Another variable has this name.'
      : objectionToName(name);
  return (
    <Rows
      title="Variables"
      one="variable"
      items={variables}
      add={() => addVariable(file, scope)}
      remove={(each) => removeVariable(file, each)}
    >
      {(variable) => (
        <>
          <Text
            label="Name"
            hidesLabel
            objectionTo={objectionTo}
            setting={{ value: nameOf(variable), set: (name) => renameVariable(file, variable, name) }}
          />
          <Text
            label="Type"
            hidesLabel
            placeholder="Type"
            suggestions={TYPES}
            objectionTo={NO_OBJECTION}
            setting={{ value: typeOf(file, variable), set: (type) => setType(file, variable, type) }}
          />
        </>
      )}
    </Rows>
  );
}

export function Process({ process }: { process: Tag }): ReactNode {
  const { file } = useEditing();
  return (
    <>
      <Section title="Process">
        <Text label="Package" setting={extension(file, process, 'packageName')} placeholder="com.example" />
        <Flag label="Ad hoc: signals start its nodes" setting={extension(file, process, 'adHoc')} />
      </Section>
      <Variables scope={process} />
      <Rows
        title="Imports"
        one="import"
        items={extensionsOf(process, 'import')}
        add={() => addExtension(file, process, 'import', { name: 'java.util.List' })}
        remove={removeExtension}
      >
        {(each) => <Text label="Class" hidesLabel setting={attribute(each, 'name')} />}
      </Rows>
      <Rows
        title="Globals"
        one="global"
        items={extensionsOf(process, 'global')}
        add={() => addExtension(file, process, 'global', { identifier: 'name', type: 'Object' })}
        remove={removeExtension}
      >
        {(each) => (
          <>
            <Text
              label="Name"
              hidesLabel
              setting={attribute(each, 'identifier')}
              objectionTo={objectionToName}
            />
            <Text
              label="Type"
              hidesLabel
              placeholder="Type"
              suggestions={TYPES}
              setting={attribute(each, 'type')}
            />
          </>
        )}
      </Rows>
    </>
  );
}
