/** Holds forms against the processes that they are read with. */
import type { Definition } from '../model/definition';
import { hasErrors, quoted, type Diagnostics } from '../model/diagnostics';
import { readForm, type ReadForm } from './reading';
import { startSlot, taskSlots, type Slot } from './slots';

type Checked = ReadForm & { diagnostics: Diagnostics };

function checkButtons({ form, placeOf, diagnostics }: Checked, slots: Slot[]): void {
  const known = slots.flatMap(({ buttons }) => buttons.flatMap(({ transition }) => transition ?? []));
  form.buttons?.forEach(({ transition }, index) => {
    if (transition !== undefined && !known.includes(transition))
      diagnostics.error(
        'form-mismatch',
        placeOf('buttons', index, 'transition'),
        `There is no transition "${transition}" from here.`,
        known.length > 0
          ? `Use one of ${quoted(known)}.`
          : 'Leave it out. A button can tell a gateway which way to go by "sets".',
      );
  });
}

function checkFields({ form, placeOf, diagnostics }: Checked, slots: Slot[], { scope }: Definition): void {
  const known = slots.flatMap(({ fields }) => fields);
  const inputs = slots.flatMap(({ prefills }) => [...prefills.values()]);
  const names = [...known.map(({ name }) => name), ...inputs];
  const given = [
    ...form.fields.map(({ name }, index) => ({ name, path: ['fields', index, 'name'] })),
    ...(form.buttons ?? []).flatMap(({ sets = {} }, index) =>
      Object.keys(sets).map((name) => ({ name, path: ['buttons', index, 'sets', name] })),
    ),
  ];
  for (const { name, path } of given)
    if (!names.includes(name) && !slots.some(({ isOpen }) => isOpen))
      diagnostics.warning(
        'form-mismatch',
        placeOf(...path),
        `The task has nothing called "${name}", so no variable gets this value.`,
        names.length > 0 ? `It has ${quoted(names)}.` : 'Map it in the process first.',
      );
  const isWork = scope !== undefined && form.task !== undefined;
  for (const { name, readOnly, required } of known)
    if (!readOnly && (required ?? isWork) && !given.some((each) => each.name === name))
      diagnostics.warning(
        'form-mismatch',
        placeOf('fields'),
        `Nothing in the form gives "${name}", ${isWork ? 'so completing the task clears its variable' : 'which is required'}.`,
        'Add a field for it.',
      );
}

function checkAgainst(checked: Checked, definitions: readonly Definition[]): void {
  const { form, placeOf, diagnostics } = checked;
  const definition = definitions.findLast(({ name }) => name === form.process);
  if (!definition)
    return diagnostics.warning(
      'form-mismatch',
      placeOf('process'),
      `The form is for the process "${form.process}", which is not among these files.`,
      `A form counts only if it is deployed with its process. Here are ${quoted(definitions.map(({ name }) => name))}.`,
    );
  const all = taskSlots(definition);
  const { task } = form;
  const slots =
    task === undefined ? [startSlot(definition)] : all.filter(({ names }) => names.includes(task));
  if (slots.length === 0)
    return diagnostics.error(
      'form-mismatch',
      placeOf('task'),
      `The process "${form.process}" has no task "${task ?? ''}".`,
      all.length > 0
        ? `Use one of ${quoted(all.flatMap(({ names }) => (definition.scope ? names.slice(-1) : names.slice(0, 1))))}.`
        : 'Leave "task" out, for the form that starts it.',
    );
  checkButtons(checked, slots);
  checkFields(checked, slots, definition);
}

/** With no `definitions`, each form is only checked in itself. */
export function checkForms(
  files: readonly { text: string; diagnostics: Diagnostics }[],
  definitions: readonly Definition[],
): void {
  const first = new Map<string, string>();
  for (const { text, diagnostics } of files) {
    const read = readForm(text, diagnostics);
    // The places of a form that has lost its faulty parts are no longer the file's.
    if (!read || hasErrors(diagnostics.list())) continue;
    const key = JSON.stringify([read.form.process, read.form.task]);
    const earlier = first.get(key);
    if (earlier === undefined) first.set(key, diagnostics.file);
    else
      diagnostics.warning(
        'form-mismatch',
        read.placeOf('process'),
        `${earlier} is the same form, and only one of the two is shown.`,
        'Remove one.',
      );
    if (definitions.length > 0) checkAgainst({ ...read, diagnostics }, definitions);
  }
}
