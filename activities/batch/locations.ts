/** Where batch jobs may run. With no location for it, a back end is off. */
import type { BatchJobSpec } from '../../src/batch/spec';
import { quoted } from '../../src/model/diagnostics';
import { own } from '../../src/model/json';
import { Refused } from './backend';

interface AnyLocation {
  /** Jobs that name no location come here, where their back end has several. */
  default?: boolean;
  /** For jobs that have none of their own. By default `5s`. */
  pollInterval?: string;
  /** Only workers that serve this queue work at the location. */
  taskQueue?: string;
  /** For one command or request, though not for submitting a script. By default 300. */
  timeoutSeconds?: number;
}

export interface SshConfig {
  host: string;
  port?: number;
  user?: string;
  identityFile?: string;
  /** It has to have the host's key. By default, those of the worker's user. */
  knownHostsFile?: string;
  /** In place of the `ssh_config` of the worker's user and of the system. */
  configFile?: string;
  /** The others that a job may log in as. */
  users?: Record<string, { identityFile?: string }>;
}

export interface HostLocation extends AnyLocation {
  /** Without it, commands run on the worker's machine. */
  ssh?: SshConfig;
  /** For every command. Of the worker's own environment, they get only the likes of `PATH` and `HOME`. */
  env?: Record<string, string>;
  /** Where jobs run. By default `~`, but for scripts on the worker's machine the configuration's folder. */
  workingDirectory?: string;
  /** It gets a folder for each job. By default `~/.tokenway/batch`. */
  stateDirectory?: string;
  /** Nothing is removed when a job has ended. */
  keepFiles?: boolean;
}

export interface ScriptLocation extends HostLocation {
  backend: 'script';
}

export interface SlurmLocation extends HostLocation {
  backend: 'slurm';
  /** For jobs that have no `name`. By default the job's id. */
  defaultJobName?: string;
  /** A job with no `account` is refused. */
  requireAccount?: boolean;
  /** The program for images, such as `apptainer`. By default `singularity`. */
  singularity?: string;
}

/** It needs one of `kubeconfig`, `server` and `inCluster`. */
export interface KubernetesLocation extends AnyLocation {
  backend: 'kubernetes';
  kubeconfig?: string;
  context?: string;
  server?: string;
  token?: string;
  caFile?: string;
  /** The worker runs in a pod, and uses its service account. */
  inCluster?: boolean;
  /** For manifests that name none. Without it, each of those gets a namespace of its own. */
  namespace?: string;
}

export type BatchLocation = ScriptLocation | SlurmLocation | KubernetesLocation;

export interface BatchConfig {
  locations: Record<string, BatchLocation>;
}

export function findLocation(
  locations: BatchConfig['locations'],
  backend: BatchJobSpec['backend'],
  wanted: string | undefined,
): [name: string, location: BatchLocation] {
  const fitting = Object.entries(locations).filter(([, location]) => location.backend === backend);
  const found = fitting.find(([name, location]) =>
    wanted === undefined ? fitting.length === 1 || location.default : name === wanted,
  );
  if (found) return found;
  if (fitting.length === 0)
    throw new Refused(
      `The back end "${backend}" is off. Enable it in the worker's configuration: batch: { locations: { ${JSON.stringify(wanted ?? 'main')}: { backend: "${backend}" } } }.`,
    );
  const names = quoted(fitting.map(([name]) => name));
  if (wanted === undefined)
    throw new Refused(`The job has to name one of the locations ${names}, or one of them be the "default".`);
  throw new Refused(
    `${own(locations, wanted) ? `The location "${wanted}" is not for` : `There is no location "${wanted}" for`} the back end "${backend}". It has ${names}.`,
  );
}
