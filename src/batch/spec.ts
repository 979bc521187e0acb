/** What a batch job is asked to do. These shapes are public, and stored. */

export const BACKENDS = ['script', 'slurm', 'kubernetes'] as const;
export type BackendName = (typeof BACKENDS)[number];

export const LANGUAGES = ['shell', 'python', 'ansible'] as const;
export type Language = (typeof LANGUAGES)[number];

export const OPERATIONS = ['submit', 'run', 'cancel'] as const;
export type OperationName = (typeof OPERATIONS)[number];

/** By relative path: text, or bytes. */
export type BatchFiles = Record<string, string | { base64: string }>;

/** A value that is not text is passed as JSON. */
export type BatchEnv = Record<string, unknown>;

interface AnySpec {
  /** To find it by, and the job's name in Slurm. */
  name?: string;
  /** One of the configuration's `batch.locations`. It can be left out where the back end has only one. */
  location?: string;
  /** Such as `30s`. By default the location's, or else `5s`. */
  pollInterval?: string;
  env?: BatchEnv;
}

export interface ScriptOperation {
  /** One of the job's `files`, or else a path at the location. */
  file: string;
  /** By default the suffix decides. */
  language?: Language;
  env?: BatchEnv;
  /** By variable, the one of the job's `outputs` that it gets from an earlier operation. */
  envFromOutputs?: Record<string, string>;
}

export interface ScriptJobSpec extends AnySpec {
  backend: 'script';
  /** It sets `TOSCA_JOB_ID`. */
  submit: string | ScriptOperation;
  /** It sets `TOSCA_JOB_STATUS`. Without it, the job is submitted and not followed. */
  run?: string | ScriptOperation;
  cancel?: string | ScriptOperation;
  files?: BatchFiles;
  /** By variable, the file or folder among `files` whose full path it gets. */
  envFromFiles?: Record<string, string>;
  /** The other variables to keep of those that the operations set. */
  outputs?: string[];
}

export interface SlurmJobSpec extends AnySpec {
  backend: 'slurm';
  /** A batch script: one of `files`, or else a path on the cluster. */
  script?: string;
  /** One program, which `srun` runs. */
  command?: string;
  args?: string[];
  /** For Singularity: `docker://…`, `library://…`, `shub://…`, `oras://…`, or a `.sif`, `.simg` or `.img` file. */
  image?: string;
  singularityOptions?: string[];
  singularityDebug?: boolean;
  /** They are put in the working directory. */
  files?: BatchFiles;
  /** Relative to the location's. */
  workingDirectory?: string;
  /** It is sourced before `sbatch`, if it is there. */
  environmentFile?: string;
  /** One of the location's `ssh.users`. */
  user?: string;
  tasks?: number;
  nodes?: number;
  cpusPerTask?: number;
  /** For each node, such as `4 GiB` or `4G`. */
  memory?: string;
  time?: string;
  account?: string;
  reservation?: string;
  /** Further arguments of `sbatch`. */
  options?: string[];
  /** Lines such as `#BB …` for the head of the script that is made for a command. */
  directives?: string[];
}

export interface KubernetesJobSpec extends AnySpec {
  backend: 'kubernetes';
  /** A `batch/v1` Job. */
  manifest: object;
  /** By placeholder: `${placeholder}` in the manifest becomes the cluster address of that service. */
  services?: Record<string, string>;
}

export type BatchJobSpec = ScriptJobSpec | SlurmJobSpec | KubernetesJobSpec;

export function operationOf(spec: ScriptJobSpec, name: OperationName): ScriptOperation | undefined {
  const given = spec[name];
  return typeof given === 'string' ? { file: given } : given;
}

export function languageOf({ file, language }: ScriptOperation): Language {
  return language ?? (/\.py$/i.test(file) ? 'python' : /\.ya?ml$/i.test(file) ? 'ansible' : 'shell');
}
