import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { DeployedProcess } from '../../client';
import { path } from '../api';
import { useSession } from '../session';

/** For a table: its id, above its name for people. */
export function ProcessName({ process, title = process }: DeployedProcess): ReactNode {
  return (
    <>
      {process}
      {title !== process && <span className="table-note">{title}</span>}
    </>
  );
}

/** Only a text for those who may not read it. */
export function ProcessLink({ process, version }: { process: string; version?: number }): ReactNode {
  if (!useSession().may('read', process)) return process;
  return <Link to={path`/processes/${process}` + (version ? `?version=${version}` : '')}>{process}</Link>;
}
