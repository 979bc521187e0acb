/** The places in a process where a form is shown, each with the fields that the definition alone calls for. */
import { constantOf, type Declaration, type Transfer } from '../model/data';
import type { Definition, Mapping, Node, NodeOf, TaskDefinition } from '../model/definition';
import { graphOf } from '../model/graph';
import { DEADLINE_PARAMETERS } from '../time/deadlines';
import { labelFor, type FormButton, type FormField } from './form';
import { classAt, typingOfClass } from './typing';

export interface Slot {
  /** What a form's `task` can call it, the most exact first. The start has none. */
  names: string[];
  fields: FormField[];
  /** For an output, the input that has its variable's present value. */
  prefills: Map<string, string>;
  buttons: FormButton[];
  /** It takes variables that it does not list. */
  isOpen: boolean;
}

/** The inputs of a user task that are for the engine, and not for its reader. */
const ENGINES = new Set<string>([
  ...[
    'TaskName',
    'NodeName',
    'ActorId',
    'GroupId',
    'SwimlaneActorId',
    'ExcludedOwnerId',
    'CreatedBy',
    'ParentId',
  ],
  ...[
    'BusinessAdministratorId',
    'BusinessAdministratorGroupId',
    'Skippable',
    'Priority',
    'DueDate',
    'Locale',
  ],
  ...['Description', 'Comment', ...DEADLINE_PARAMETERS],
]);

function once(fields: FormField[]): FormField[] {
  return fields.filter(({ name }, index) => fields.findIndex((each) => each.name === name) === index);
}

/** One for each transition that has a name, and one for the default if that has none. */
export function buttonsOf(definition: Definition, node: Node | undefined): FormButton[] {
  const graph = graphOf(definition);
  if (!node || definition.scope) return [{}];
  const named = [...new Set(graph.flowNames(node))].map((transition) => ({ transition }));
  return graph.defaultFlow(node)?.name ? named : [{}, ...named];
}

function fieldOf(name: string, { inner, write, required }: Mapping): FormField {
  return { name, label: labelFor(inner), ...(write ? required && { required } : { readOnly: true }) };
}

export function jpdlSlot(definition: Definition, { name, parent, controller }: TaskDefinition): Slot {
  // One that is mapped twice can be written if either mapping says so.
  const mappings = (controller?.mappings ?? []).filter(
    ({ inner, write }, _, all) => write || !all.some((each) => each.inner === inner && each.write),
  );
  return {
    names: [name ?? [], parent ?? []].flat(),
    fields: once(mappings.flatMap((each) => (each.read || each.write ? fieldOf(each.inner, each) : []))),
    prefills: new Map(),
    buttons: buttonsOf(definition, graphOf(definition).node(parent)),
    isOpen: !controller || controller.handler !== undefined,
  };
}

/** The innermost first. */
function variablesAround(definition: Definition, node: Node | undefined): Declaration[] {
  if (!node) return definition.scope?.variables ?? [];
  const loop = 'loop' in node && node.loop?.kind === 'each' ? node.loop : undefined;
  return [
    ...[loop?.item ?? [], loop?.output ?? []].flat(),
    ...(node.kind === 'sub-process' ? node.scope.variables : []),
    ...variablesAround(definition, graphOf(definition).node(node.parent)),
  ];
}

export function workSlot(definition: Definition, node: NodeOf<'work'>): Slot {
  const { inputs = [], outputs = [], isHuman } = node;
  const { types = [] } = definition;
  const variables = variablesAround(definition, node);
  const classOf = (path: string): string | undefined => {
    const declared = (name?: string): string | undefined =>
      variables.find((each) => each.name === name)?.type;
    const [root, ...steps] = path.split('.');
    return declared(path) ?? classAt(declared(root), steps, types);
  };
  const isPlain = ({ expression, lenient, source }: Transfer): boolean =>
    !expression || lenient === true || expression.source === source;
  const isShown = (name: string): boolean => !isHuman || !ENGINES.has(name);

  const prefills = new Map<string, string>();
  const written = outputs.flatMap((output): FormField[] => {
    const { source: name, target, type } = output;
    if (name === undefined || name === '' || (isHuman && name === 'ActorId')) return [];
    const twin =
      inputs.find((input) => input.source === target && isPlain(input) && isPlain(output)) ??
      inputs.find((input) => input.target === name && isShown(name));
    if (twin) prefills.set(name, twin.target);
    const declared = isPlain(output) ? classOf(target) : undefined;
    const chosen =
      declared === undefined || /^(java\.lang\.)?Object$/.test(declared) ? (type ?? declared) : declared;
    return [
      {
        name,
        label: labelFor(isPlain(output) ? target.replaceAll('.', ' ') : name),
        ...typingOfClass(chosen, types),
      },
    ];
  });
  const taken = new Set([...prefills.values(), ...written.map(({ name }) => name)]);
  const read = [...inputs, ...Object.keys(node.constants ?? {}).map((target): Transfer => ({ target }))]
    .filter(({ target, text }) => isShown(target) && !taken.has(target) && text?.length !== 0)
    .map((input): FormField => {
      const { target, source } = input;
      const variable = isPlain(input) ? source : undefined;
      return { name: target, label: labelFor(variable?.replaceAll('.', ' ') ?? target), readOnly: true };
    });
  const taskName = inputs.find(({ target }) => target === 'TaskName')?.text;
  return {
    names: [node.id, (taskName && constantOf(taskName)) ?? [], node.name ?? []].flat(),
    fields: once([...read, ...written]),
    prefills,
    buttons: [{}],
    isOpen: node.keepsResults === true,
  };
}

/** jPDL declares no variables. Those that tasks read and none writes are likely to be wanted at the start. */
function jpdlStartFields(definition: Definition, node: Node | undefined): FormField[] {
  const own = node?.kind === 'start' ? node.task?.controller?.mappings : undefined;
  if (own?.length) return once(own.flatMap((each) => (each.write ? fieldOf(each.variable, each) : [])));
  const all = graphOf(definition)
    .tasks()
    .flatMap(({ controller }) => controller?.mappings ?? []);
  const given = all.filter(
    ({ variable, read }) => read && !all.some((each) => each.variable === variable && each.write),
  );
  return once(given.map(({ variable }) => ({ name: variable, type: 'any' })));
}

export function startSlot(definition: Definition): Slot {
  const { scope, needs = [], types = [] } = definition;
  const node = graphOf(definition).node(definition.start);
  const declared = scope?.variables
    .filter(({ isInternal }) => !isInternal)
    .map(({ name, type }): FormField => ({
      name,
      ...typingOfClass(type, types),
      ...(needs.includes(name) && { required: true }),
    }));
  return {
    names: [],
    fields: once(declared ?? jpdlStartFields(definition, node)),
    prefills: new Map(),
    buttons: buttonsOf(definition, node),
    isOpen: true,
  };
}

export function taskSlots(definition: Definition): Slot[] {
  return [
    ...graphOf(definition)
      .tasks()
      .map((task) => jpdlSlot(definition, task)),
    ...definition.nodes.flatMap((node) => (node.kind === 'work' ? workSlot(definition, node) : [])),
  ];
}
