/** The variables of a process or a sub-process. Their types are item definitions, at the top of the file. */
import type { Bpmn } from './bpmn';
import type { Tag } from './tag';

export function nameOf(variable: Tag): string {
  return variable.get('name') || variable.id;
}

/** The nearest first. */
export function variablesAround(tag: Tag): Tag[] {
  return tag.ancestry().flatMap((scope) => scope.children('property'));
}

export function variableAt(file: Bpmn, tag: Tag, reference: string): string {
  const variable = variablesAround(tag).find(({ id }) => id === reference);
  return variable ? nameOf(variable) : (file.part(reference)?.get('dataObjectRef') ?? reference);
}

export function referenceTo(tag: Tag, name: string): string {
  return variablesAround(tag).find((each) => nameOf(each) === name)?.id || name;
}

export function typeOf(file: Bpmn, variable: Tag): string {
  const item = file.declared('itemDefinition', variable.get('itemSubjectRef'));
  return item?.get('structureRef') ?? file.extension(variable, 'dtype') ?? '';
}

function isSoleUser(file: Bpmn, item: Tag): boolean {
  const users = file.root
    .descendants()
    .filter((tag) =>
      tag.attributes.some(
        ({ name }) => name.endsWith('Ref') && file.declared('itemDefinition', tag.get(name)) === item,
      ),
    );
  return users.length === 1;
}

/** An item definition that something else has too is left as it is. */
export function setType(file: Bpmn, variable: Tag, type: string): void {
  const old = file.declared('itemDefinition', variable.get('itemSubjectRef'));
  const item =
    old && isSoleUser(file, old)
      ? old
      : file.add(file.root, 'itemDefinition', { id: file.freeId(`_${nameOf(variable)}Item`) });
  variable.set('itemSubjectRef', item.set('structureRef', type || undefined).id);
}

export function addVariable(file: Bpmn, scope: Tag): void {
  const id = file.freeId('variable');
  setType(file, file.add(scope, 'property', { id, name: id }), 'String');
}

/** Mappings follow. Scripts do not. */
export function renameVariable(file: Bpmn, variable: Tag, name: string): void {
  const [id, old] = [variable.id, nameOf(variable)];
  const users = (variable.parent?.descendants() ?? []).filter(
    (tag) =>
      /^(source|target|loopDataInput|loopDataOutput)Ref$/.test(tag.name) &&
      [id, old].includes(tag.text.trim()) &&
      variablesAround(tag).find((each) => [each.id, nameOf(each)].includes(tag.text.trim())) === variable,
  );
  if (id === old) variable.set('id', file.freeId(name));
  if (variable.id !== name || variable.get('name') !== undefined) variable.set('name', name);
  for (const user of users) user.text = variable.id || name;
}

export function removeVariable(file: Bpmn, variable: Tag): void {
  const item = file.declared('itemDefinition', variable.get('itemSubjectRef'));
  if (item && isSoleUser(file, item)) item.remove();
  variable.remove();
}
