/** The form of a start or of an open task: the deployed one, or else one that is generated. */
import type { TaskView } from '../engine/instance-view';
import type { Definition } from '../model/definition';
import { graphOf } from '../model/graph';
import { mapValues, own, type Json, type JsonObject } from '../model/json';
import { isAbridged, withDetails, withLabel } from './details';
import { FORM_FORMAT, labelFor, type Form, type FormField, type FormView } from './form';
import { buttonsOf, jpdlSlot, startSlot, workSlot, type Slot } from './slots';

export interface DeployedForms {
  definition: Definition;
  version: number;
  forms: { file: string; form: Form }[];
}

const NO_SLOT: Slot = { names: [], fields: [], prefills: new Map(), buttons: [{}], isOpen: false };
const ASKED_AGAIN = {
  required: true,
  hint: 'Its present value is too large to show, or contains itself. What you enter replaces it.',
};

function formFor(
  { definition, forms }: DeployedForms,
  names: (string | undefined)[],
): DeployedForms['forms'][number] | undefined {
  return names.flatMap((name) =>
    forms.filter(({ form }) => form.process === definition.name && form.task === name),
  )[0];
}

function slotOf(definition: Definition, task: TaskView): Slot {
  const graph = graphOf(definition);
  const node = graph.node(task.node ?? undefined);
  if (node?.kind === 'work') return workSlot(definition, node);
  const found = definition.scope ? undefined : graph.taskNamed(task.name ?? '', node);
  if (found) return jpdlSlot(definition, { ...found, parent: node?.id });
  // A script has made it, or has renamed it.
  return { ...NO_SLOT, buttons: buttonsOf(definition, node) };
}

function viewOf(
  deployed: DeployedForms,
  slot: Slot,
  chosen: DeployedForms['forms'][number] | undefined,
  { all, held, isStart = false }: { all: JsonObject; held: string[]; isStart?: boolean },
): FormView {
  const form = chosen?.form;
  const fields = withDetails(form?.fields ?? slot.fields, slot.fields, all);
  const buttons = form?.buttons?.length ? form.buttons : slot.buttons;
  // Only what the form shows, since its reader may have no leave to read the instance.
  const values = fields.flatMap(({ name }): [string, Json][] =>
    Object.hasOwn(all, name) ? [[name, all[name] ?? null]] : [],
  );
  return {
    process: deployed.definition.name,
    version: deployed.version,
    file: chosen?.file ?? null,
    title: form?.title ?? null,
    description: form?.description ?? null,
    fields,
    buttons: buttons.map((button) => withLabel(button, isStart)),
    values: Object.fromEntries(values),
    held: values.flatMap(([name]) => (held.includes(name) ? name : [])),
    isOpen: !form && slot.isOpen,
  };
}

export function startForm(deployed: DeployedForms): FormView {
  const { title = null, description = null, scope } = deployed.definition;
  const all = scope?.initial ?? {};
  const view = viewOf(deployed, startSlot(deployed.definition), formFor(deployed, [undefined]), {
    all,
    held: Object.keys(all),
    isStart: true,
  });
  return { ...view, title: view.title ?? title, description: view.description ?? description };
}

/** The fields for what a task has beyond its definition: what handlers, scripts and drafts have put there. */
function furtherFields(slot: Slot, task: TaskView, shown: JsonObject): FormField[] {
  const isUnknown = slot.names.length === 0;
  const readable = Object.keys({ ...shown, ...(isUnknown && task.inputs) });
  const writable = Object.keys(slot.isOpen || isUnknown ? { ...task.variables, ...task.draft } : {});
  return [...new Set([...readable, ...writable])]
    .filter((name) => !slot.fields.some((each) => each.name === name))
    .map((name) => (writable.includes(name) ? { name } : { name, readOnly: true }));
}

/** A jPDL task with no controller works on the process's `variables`. A generated form shows them only with `showsAll`. */
export function taskForm(
  deployed: DeployedForms,
  task: TaskView,
  variables: JsonObject,
  showsAll: boolean,
): FormView {
  const slot = slotOf(deployed.definition, task);
  const chosen = formFor(deployed, slot.names);
  const visible = slot.isOpen && !deployed.definition.scope && slot.fields.length === 0 ? variables : {};
  const kept = { ...visible, ...task.variables, ...task.draft };
  const isOutput = (name: string): boolean =>
    slot.fields.some((each) => each.name === name && !each.readOnly);
  const held = [...Object.keys(kept), ...Object.keys(task.inputs).filter((name) => !isOutput(name))];

  // An output is sent whole. One that cannot be read whole is asked for again, or its variable would lose a part.
  const prefilled = Object.fromEntries(
    [...slot.prefills].map(([name, input]) => [name, own(task.inputs, input) ?? null]),
  );
  const lost = Object.keys(prefilled).filter((name) => isAbridged(prefilled[name] ?? null));
  const fields = [
    ...slot.fields.map((field) => (lost.includes(field.name) ? { ...field, ...ASKED_AGAIN } : field)),
    ...(chosen ? [] : furtherFields(slot, task, showsAll ? visible : {})),
  ];
  const given = mapValues(prefilled, (value, name) => (lost.includes(name) ? null : value));
  return viewOf(deployed, { ...slot, fields }, chosen, { all: { ...task.inputs, ...given, ...kept }, held });
}

/** What an author begins with: the files that would give the generated forms of the start, and of each task for people. */
export function generatedForms(definition: Definition): Form[] {
  const slots = [
    startSlot(definition),
    ...graphOf(definition)
      .tasks()
      .flatMap((task) =>
        task.parent !== undefined && task.parent === definition.start ? [] : jpdlSlot(definition, task),
      ),
    ...definition.nodes.flatMap((node) =>
      node.kind === 'work' && node.isHuman ? workSlot(definition, node) : [],
    ),
  ];
  return slots.map(({ names, fields, buttons }) => {
    const isOnlyIts = (name: string): boolean =>
      slots.filter((each) => each.names.includes(name)).length === 1;
    // BPMN's ids are seldom made for people.
    const task = (definition.scope ? names.findLast(isOnlyIts) : names.find(isOnlyIts)) ?? names[0];
    return {
      format: FORM_FORMAT,
      process: definition.name,
      ...(task !== undefined && { task }),
      fields: fields.map(({ name, ...rest }) => ({ name, label: labelFor(name), ...rest })),
      ...(buttons.some(({ transition }) => transition !== undefined) && { buttons }),
    };
  });
}
