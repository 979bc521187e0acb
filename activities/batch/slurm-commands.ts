/** The command line that submits a job to Slurm. */
import type { SlurmJobSpec } from '../../src/batch/spec';
import { slurmMemoryOf } from '../../src/batch/units';
import { own } from '../../src/model/json';

export function sbatchOptions(spec: SlurmJobSpec, defaultName: string): string[] {
  const { name = defaultName, tasks = 1, nodes, memory, cpusPerTask, time, options = [] } = spec;
  const flags = (values: Record<string, string | number | undefined>): string[] =>
    Object.entries(values).flatMap(([flag, value]) => (value === undefined ? [] : `--${flag}=${value}`));
  return [
    ...flags({
      'job-name': name,
      ntasks: tasks > 1 ? tasks : undefined,
      nodes,
      mem: memory === undefined ? undefined : slurmMemoryOf(memory),
      'cpus-per-task': cpusPerTask,
      time,
    }),
    ...options,
    ...flags({ reservation: spec.reservation, account: spec.account }),
  ];
}

/** Whether the job's own file is a program that `sbatch` would not take. */
export function isProgram({ script = '', files }: SlurmJobSpec): boolean {
  const content = own(files, script);
  if (content === undefined) return false;
  return !(typeof content === 'string' ? content : atob(content.base64.slice(0, 4))).startsWith('#!');
}

/** The batch script for a command. The command is its arguments, and so never part of its text. */
export function wrapperOf({ directives = [] }: SlurmJobSpec): string {
  return ['#!/bin/bash', ...directives, 'exec srun "$@"', ''].join('\n');
}

/** What `srun` is to run, for a job that has no script. */
export function commandOf(spec: SlurmJobSpec, singularity = 'singularity'): string[] {
  const { command, args = [], image, singularityOptions = [], singularityDebug } = spec;
  const inner = command === undefined ? args : [command, ...args];
  if (image === undefined) return inner;
  const verb = command === undefined ? 'run' : 'exec';
  return [
    singularity,
    ...(singularityDebug ? ['-d', '-v'] : []),
    verb,
    ...singularityOptions,
    image,
    ...inner,
  ];
}
