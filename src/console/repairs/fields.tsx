import { useMemo, type ComponentProps, type ReactNode } from 'react';
import { useProcessDiagram } from '../diagram';
import { pictureOf, type Picture } from '../diagram/picture';
import type { Nodes } from '../instances/labels';
import { SelectField, TextField } from '../ui';

/** The nodes and flows of a version, or of the one that would start. */
export function usePicture(process: string | undefined, version?: number): Picture | undefined {
  const svg = useProcessDiagram(process ?? '', version, Boolean(process)).data;
  return useMemo(() => (svg === undefined ? undefined : pictureOf(svg)), [svg]);
}

/** With its id, where its name does not tell it from the others. */
export function labelOf(nodes: Nodes | undefined, id: string): string {
  const title = nodes?.get(id)?.title ?? id;
  const isShared = [...(nodes?.values() ?? [])].some((other) => other.id !== id && other.title === title);
  return isShared ? `${title} (${id})` : title;
}

type Field = Pick<
  ComponentProps<typeof TextField>,
  'label' | 'hidesLabel' | 'hint' | 'error' | 'required' | 'value' | 'onChange'
>;

/** Where the nodes are not known, the id is typed. */
export function NodeField({
  nodes,
  none = 'Choose a node',
  ...field
}: Field & { nodes: Nodes | undefined; none?: string }): ReactNode {
  if (!nodes?.size) return <TextField placeholder="A node's id" autoCapitalize="none" {...field} />;
  const ids = [...new Set(['', ...nodes.keys(), field.value])];
  return (
    <SelectField
      {...field}
      options={ids.map((id) => ({ value: id, label: id ? labelOf(nodes, id) : none }))}
    />
  );
}

/** Timers and jobs spell their durations differently. */
export function DueField({
  example = '2 hours',
  ...field
}: Pick<Field, 'value' | 'onChange' | 'required'> & { example?: string }): ReactNode {
  return (
    <TextField
      label="Due"
      placeholder={field.required ? undefined : 'Now'}
      hint={`A duration from now, such as “${example}”, or a time, such as 2027-01-05T09:00:00Z.`}
      autoCapitalize="none"
      {...field}
    />
  );
}
