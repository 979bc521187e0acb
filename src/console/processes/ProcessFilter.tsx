import type { ReactNode } from 'react';
import type { DeployedProcess, Page } from '../../client';
import { useApi } from '../api';
import { useSession } from '../session';
import { SelectField } from '../ui';

/** Somebody who may read only some processes has to name one, and begins with the first. */
export function useReadable(chosen: string): string {
  const { may, permissions } = useSession();
  if (chosen || may('read')) return chosen;
  return permissions.find((each) => each.startsWith('read:'))?.slice('read:'.length) ?? '';
}

interface Props {
  value: string;
  onChange(process: string): void;
  /** Its list leaves out what the caller may not read, so that anybody can ask for all. */
  offersAll?: boolean;
}

export function ProcessFilter({ value, onChange, offersAll }: Props): ReactNode {
  const { may } = useSession();
  const deployed =
    useApi<Page<DeployedProcess>>('/processes').data?.items.map(({ process }) => process) ?? [];
  const names = [...new Set([...deployed.filter((process) => may('read', process)), value])]
    .filter(Boolean)
    .sort();
  const all = offersAll || may('read') ? [{ value: '', label: 'Any process' }] : [];
  return (
    <SelectField
      label="Process"
      hidesLabel
      options={[...all, ...names.map((name) => ({ value: name, label: name }))]}
      value={value}
      onChange={onChange}
    />
  );
}
