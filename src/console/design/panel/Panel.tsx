import './panel.css';
import { MoveRight, Trash2 } from 'lucide-react';
import { useId, useState, type ReactNode } from 'react';
import type { PaletteItem, PlacedDiagnostic } from '../../../workspace/shapes';
import { Alert, Button, IconButton, SelectField } from '../../ui';
import { connect, targetsFor } from '../canvas/adding';
import type { Canvas } from '../canvas/canvas';
import { typeInWords } from '../canvas/kinds';
import type { Bpmn } from '../document/bpmn';
import type { Drawing, Figure } from '../document/figure';
import { labelOf } from '../document/reading';
import { childText } from '../document/settings';
import type { Tag } from '../document/tag';
import { nameOf, variablesAround } from '../document/variables';
import * as is from '../document/vocabulary';
import { setLabel } from '../document/writing';
import { Activity } from './Activity';
import { EditingContext, useEditing, type Editing } from './editing';
import { Event } from './Event';
import { Section, Suggestions, Text } from './fields';
import { Flow } from './Flow';
import { Process } from './Process';

interface Props {
  file: Bpmn;
  drawing: Drawing;
  canvas: Canvas;
  selected: string;
  palette: PaletteItem[];
  diagnostics: readonly PlacedDiagnostic[];
  onChange(text: string, key?: string): void;
}

function titleOf({ type, label, attributes }: Figure, drawing: Drawing): string {
  const ends = [attributes.sourceRef, attributes.targetRef].flatMap((id) => drawing.get(id ?? '') ?? []);
  const name = label ?? ends.map((end) => end.label ?? typeInWords(end.type)).join(' → ');
  return name ? `${typeInWords(type)}: ${name}` : typeInWords(type);
}

function Id({ tag, label }: { tag: Tag; label: string }): ReactNode {
  const { file } = useEditing();
  const objectionTo = (id: string): string | undefined => {
    if (file.hasId(id)) return 'Another element has this id.';
    return /^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(id)
      ? undefined
      : 'Use letters, digits, _ . and -, and a letter first.';
  };
  const hint = tag.name === 'process' ? 'It is deployed and started under this.' : undefined;
  return (
    <Text {...{ label, hint, objectionTo }} setting={{ value: tag.id, set: (id) => file.rename(tag, id) }} />
  );
}

function Properties({ tag }: { tag: Tag }): ReactNode {
  const { file } = useEditing();
  const process = tag.name === 'participant' ? file.part(tag.get('processRef')) : tag;
  const label = labelOf(file, tag) ?? '';
  const documentation = childText(file, tag, 'documentation');
  const isNote = tag.name === 'textAnnotation';
  return (
    <>
      <div className="design-fields">
        {tag.name !== 'association' && !is.isDataAssociation(tag.name) && (
          <Text
            label={isNote ? 'Text' : 'Name'}
            lines={isNote || label.includes('\n') ? 'prose' : undefined}
            setting={{ value: label, set: (text) => setLabel(file, tag, text) }}
          />
        )}
        {process?.name === 'process' ? <Id tag={process} label="Process id" /> : <Id tag={tag} label="Id" />}
      </div>
      {process?.name === 'process' && <Process process={process} />}
      {is.isActivity(tag.name) && <Activity task={tag} />}
      {is.isEvent(tag.name) && <Event event={tag} />}
      {tag.name === 'sequenceFlow' && <Flow flow={tag} />}
      <Section title="Documentation" count={documentation.value ? undefined : 0}>
        <Text label="Documentation" hidesLabel lines="prose" setting={documentation} />
      </Section>
    </>
  );
}

/** With its two lists, a process can be walked and wired with no mouse. */
export function Panel({ file, drawing, canvas, selected, palette, diagnostics, onChange }: Props): ReactNode {
  const variables = useId();
  const [root = ''] = drawing.keys();
  const id = drawing.has(selected) ? selected : root;
  const tag = file.parts.get(id) as Tag;
  const editing: Editing = {
    file,
    palette,
    variables,
    edit(change, key) {
      change();
      onChange(String(file), key);
    },
  };
  const optionsFor = (ids: string[]): { value: string; label: string }[] =>
    ids
      .flatMap((each) => drawing.get(each) ?? [])
      .map((figure) => ({ value: figure.id, label: titleOf(figure, drawing) }));
  const listed = [...drawing.values()].filter((figure) => figure.id === root || !is.isRoot(figure.type));
  const targets = optionsFor(targetsFor(canvas, id));
  const own = [id, drawing.get(id)?.attributes.processRef];
  return (
    <aside className="design-panel" aria-label="Properties">
      <header>
        <SelectField
          label="Element"
          hidesLabel
          value={id}
          options={optionsFor(listed.map((figure) => figure.id))}
          onChange={(chosen) => canvas.select(chosen)}
        />
        {id !== root && (
          <IconButton
            icon={Trash2}
            label="Delete the element"
            onClick={() => canvas.services.editorActions.trigger('removeSelection', {})}
          />
        )}
      </header>
      {diagnostics.map(
        ({ element, severity, message, hint }, index) =>
          element !== undefined &&
          own.includes(element) && (
            <Alert key={index} tone={severity === 'error' ? 'danger' : 'warning'}>
              {message} {hint}
            </Alert>
          ),
      )}
      <EditingContext value={editing}>
        <Properties key={[...drawing.keys()].indexOf(id)} tag={tag} />
      </EditingContext>
      {targets.length > 0 && (
        <Section title="Connect" count={0}>
          <Connect key={id} targets={targets} onConnect={(target) => connect(canvas, id, target)} />
        </Section>
      )}
      <Suggestions id={variables} values={variablesAround(tag).map(nameOf)} />
    </aside>
  );
}

function Connect({
  targets,
  onConnect,
}: {
  targets: { value: string; label: string }[];
  onConnect(id: string): void;
}): ReactNode {
  const [target, setTarget] = useState(targets[0]?.value ?? '');
  return (
    <>
      <SelectField label="Next node" hidesLabel value={target} options={targets} onChange={setTarget} />
      <Button isSmall icon={MoveRight} onClick={() => onConnect(target)}>
        Add a flow to it
      </Button>
    </>
  );
}
