/** Jobs whose operations are scripts, which pass on `TOSCA_JOB_ID` and `TOSCA_JOB_STATUS`. */
import path from 'node:path';
import type { Finding } from '../../src/batch/job';
import {
  languageOf,
  operationOf,
  OPERATIONS,
  type OperationName,
  type ScriptJobSpec,
  type ScriptOperation,
} from '../../src/batch/spec';
import { quoted } from '../../src/model/diagnostics';
import { mapValues, own, type JsonObject } from '../../src/model/json';
import { envText, saying, type Backend, type Visit } from './backend';
import { bash, homePath, lines, type Bash } from './bash';
import { Host, type Answers } from './host';
import { enteringDirectory, JobFolder, makingFolder } from './job-folder';
import type { ScriptLocation } from './locations';
import { linesOf, readingLogs, takeLogs, type LogFile, type Offsets } from './logs';
import { PROGRAMS, runningScript, variablesIn } from './script-languages';

const STATUSES = { COMPLETED: 'completed', FAILED: 'failed', RUNNING: 'running', QUEUED: 'queued' } as const;
/** A `run` or a `cancel` that fails says nothing of the job, so it gets this many tries in a row. */
const PATIENCE = 3;
const MAX_OUTPUT_LENGTH = 10_000;
const MAX_ID_LENGTH = 1_000;

interface Notes {
  folder: string;
  home: string;
  directory: string;
  offsets?: Offsets;
}

export class ScriptBackend implements Backend {
  readonly keepsFailed = true;

  private readonly host: Host;
  private readonly notes: Notes;
  private readonly folder: JobFolder;

  constructor(private readonly visit: Visit<ScriptJobSpec, ScriptLocation>) {
    this.host = new Host(visit.location, visit.folder, visit.signal);
    this.notes = visit.job.notes as unknown as Notes;
    this.folder = new JobFolder(this.host, this.notes.folder);
  }

  async prepare(): Promise<JsonObject> {
    const { job, location } = this.visit;
    const checks = OPERATIONS.flatMap((name) => {
      const operation = operationOf(job.spec, name);
      if (!operation) return [];
      const program = PROGRAMS[languageOf(operation)];
      const missing = `The ${name} script ${operation.file} is not among the job's files, and not at the location in `;
      return lines([
        bash`command -v ${program} > /dev/null || refuse ${`The ${name} script needs ${program}, which is not on the location's PATH.`}`,
        !this.isOwn(operation) && bash`[ -f ${homePath(operation.file)} ] || refuse ${missing}"$PWD."`,
      ]);
    });
    const answers = await this.host.run(
      lines([
        makingFolder(job.id, location, job.spec.files),
        enteringDirectory(location.workingDirectory ?? '.'),
        bash`tell directory "$PWD"; tell home "$HOME"`,
        ...checks,
      ]),
    );
    return {
      folder: answers.text('folder'),
      home: answers.text('home'),
      directory: answers.text('directory'),
    };
  }

  submit(): Promise<Finding> {
    return this.claim(this.running('submit'));
  }

  recover(): Promise<Finding> {
    return this.claim(undefined);
  }

  async poll(): Promise<Finding> {
    const { status, variables, said, ...found } = await this.operate('run');
    const given = variables.TOSCA_JOB_STATUS?.trim();
    const kind = own(STATUSES, given?.toUpperCase() ?? '');
    if (kind === 'failed')
      return { ...found, kind, detail: given, message: `Its run script says FAILED${said}` };
    if (kind && status === 0) return { ...found, kind, detail: given };
    const message =
      status === 0
        ? `Its run script set TOSCA_JOB_STATUS to ${given ? JSON.stringify(given.slice(0, 100)) : 'nothing'}, which is none of ${quoted(Object.keys(STATUSES))}.`
        : `Its run script exited with ${status}${said}`;
    return { ...found, kind: 'trouble', message, patience: PATIENCE };
  }

  async cancel(): Promise<Finding> {
    const { status, variables: _, said, ...found } = await this.operate('cancel');
    return status === 0
      ? { ...found, kind: 'cancelled' }
      : {
          ...found,
          kind: 'trouble',
          message: `Its cancel script exited with ${status}${said}`,
          patience: PATIENCE,
        };
  }

  async release(): Promise<void> {
    if (!this.visit.location.keepFiles) await this.folder.remove();
  }

  private isOwn({ file }: ScriptOperation): boolean {
    return own(this.visit.job.spec.files, file) !== undefined;
  }

  /** What `submit` has left running in the background goes on writing to these. */
  private get logFiles(): LogFile[] {
    return (['out', 'err'] as const).map((stream) => ({
      stream,
      path: `${this.folder.path}/submit.${stream}`,
    }));
  }

  private running(name: OperationName): Bash {
    const { id, spec, schedulerId = '', outputs } = this.visit.job;
    const { folder, home, directory } = this.notes;
    const operation = operationOf(spec, name) as ScriptOperation;
    const ownFile = (file: string): string => `${folder}/files/${file}`;
    const call = {
      file: this.isOwn(operation)
        ? ownFile(operation.file)
        : path.posix.resolve(
            directory,
            operation.file.replace(/^~(?=\/)/, () => home),
          ),
      env: {
        ...envText({ ...spec.env, ...operation.env }),
        ...mapValues(spec.envFromFiles ?? {}, ownFile),
        ...mapValues(operation.envFromOutputs ?? {}, (output) => own(outputs, output) ?? ''),
        TOKENWAY_BATCH_JOB: id,
        ...(name !== 'submit' && { TOSCA_JOB_ID: schedulerId }),
      },
      wanted: [name === 'submit' ? 'TOSCA_JOB_ID' : 'TOSCA_JOB_STATUS', ...(spec.outputs ?? [])],
      keptIn: `${folder}/${name}.variables`,
    };
    return lines([bash`cd ${directory} || exit`, runningScript(languageOf(operation), call)]);
  }

  private async claim(submitting: Bash | undefined): Promise<Finding> {
    const { offsets: before = {} } = this.notes;
    const { receipt, answers } = await this.folder.claim(
      submitting,
      lines([
        bash`cat submit.variables 2> /dev/null | say variables; tail -c 2000 submit.err 2> /dev/null | say err`,
        readingLogs(this.logFiles, before),
      ]),
    );
    const { log, offsets } = takeLogs(answers, this.logFiles, before, receipt !== 'pending');
    const found = { log, notes: { offsets } };
    if (receipt === 'pending') return { ...found, kind: 'pending' };
    if (receipt === 'void') return { kind: 'unsubmitted' };
    if (receipt === 'lost') {
      const message =
        'Its submit script was cut short. It may have submitted the job, and so is not run again.';
      return { ...found, kind: 'lost', message };
    }
    if (receipt !== 0) {
      const message = `Its submit script exited with ${receipt}${saying(answers.text('err'))}`;
      return { ...found, kind: 'failed', message };
    }
    const { variables, outputs } = this.keptIn(answers);
    return {
      ...found,
      kind: 'submitted',
      schedulerId: variables.TOSCA_JOB_ID?.slice(0, MAX_ID_LENGTH),
      outputs,
    };
  }

  /** A `run` that has seen the end may have cleaned up, so its answer stands even if a worker has died with it. */
  private async operate(name: 'run' | 'cancel'): Promise<
    Pick<Finding, 'log' | 'notes' | 'outputs'> & {
      status: number;
      variables: Record<string, string>;
      said: string;
    }
  > {
    const { offsets: before = {} } = this.notes;
    const ends = ['COMPLETED', 'FAILED'].flatMap((end) => ['-e', `^TOSCA_JOB_STATUS ${btoa(end)} *$`]);
    const answers = await this.folder.run(
      lines([
        bash`
name=${name} status=0
if [ ! -f $name.last ]; then
  rm -f $name.*
  ( ${this.running(name)} ) > $name.out 2> $name.err
  status=$?
  [ $status = 0 ] && { [ $name = cancel ] || grep -qs ${ends} $name.variables; } && touch $name.last
fi
tell status $status
cat $name.variables 2> /dev/null | say variables
tail -c 1000000 $name.out | say out
tail -c 1000000 $name.err | say err
[ ! -f $name.last ] || tell last`,
        readingLogs(this.logFiles, before),
      ]),
    );
    const { log, offsets } = takeLogs(answers, this.logFiles, before, answers.has('last'));
    return {
      ...this.keptIn(answers),
      status: Number(answers.text('status')),
      said: saying(answers.text('err')),
      log: [...log, ...linesOf(answers.text('out'), 'out'), ...linesOf(answers.text('err'), 'err')],
      notes: { offsets },
    };
  }

  private keptIn(answers: Answers): { variables: Record<string, string>; outputs: Record<string, string> } {
    const variables = variablesIn(answers.text('variables'));
    const outputs = Object.entries(variables)
      .filter(([name]) => this.visit.job.spec.outputs?.includes(name))
      .map(([name, value]) => [name, value.slice(0, MAX_OUTPUT_LENGTH)] as const);
    return { variables, outputs: Object.fromEntries(outputs) };
  }
}
