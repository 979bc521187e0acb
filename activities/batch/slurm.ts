/** Jobs on Slurm, by its own commands: on the worker's machine, or on a login node. */
import type { Finding } from '../../src/batch/job';
import type { SlurmJobSpec } from '../../src/batch/spec';
import { own, type JsonObject } from '../../src/model/json';
import { envText, Refused, saying, Trouble, type Backend, type Visit } from './backend';
import { bash, executing, homePath, lines, writing, type Bash } from './bash';
import { Host, type Answers } from './host';
import { enteringDirectory, JobFolder, makingFolder } from './job-folder';
import type { SlurmLocation } from './locations';
import { linesOf, readingLogs, takeLogs, type LogFile, type Offsets } from './logs';
import { commandOf, isProgram, sbatchOptions, wrapperOf } from './slurm-commands';
import { placingFiles, removingFiles } from './slurm-files';
import { failureIn, outcomeOf, recordsOfSacct, recordsOfScontrol, type SlurmRecord } from './slurm-states';

/** Of an array, the logs of this many tasks are relayed. */
const MAX_LOG_FILES = 20;
/** After these, `sbatch` cannot tell whether the controller has taken the job. */
const DOUBT = /timed out|zero bytes|message receive|connection (reset|closed)|unexpected message/i;

interface Notes {
  folder: string;
  directory: string;
  /** The file that `sbatch` gets. No other job has that path, so Slurm can be asked for the job by it. */
  batchScript: string;
  runsProgram: boolean;
  /** Where `--clusters` has sent it. Its id may be another job's on the local cluster. */
  cluster?: string | null;
  logFiles?: LogFile[];
  offsets?: Offsets;
  failure?: string;
}

/** Answers with the command's output as `name`, and if it fails, with its errors as `name.err`. */
function asking(name: string, command: string[]): Bash {
  return bash`
errors=$(mktemp) || exit
output=$(${command} 2> "$errors") || say ${`${name}.err`} < "$errors"
rm -f "$errors"
tell ${name} "$output"`;
}

export class SlurmBackend implements Backend {
  readonly keepsFailed = true;

  private readonly host: Host;
  private readonly notes: Notes;
  private readonly folder: JobFolder;

  constructor(private readonly visit: Visit<SlurmJobSpec, SlurmLocation>) {
    this.host = new Host(visit.location, visit.folder, visit.signal, visit.job.spec.user);
    this.notes = visit.job.notes as unknown as Notes;
    this.folder = new JobFolder(this.host, this.notes.folder);
  }

  async prepare(): Promise<JsonObject> {
    const { job, location } = this.visit;
    const { script, files, account, workingDirectory } = job.spec;
    if (location.requireAccount && account === undefined)
      throw new Refused('The location requires an account, and the job has none.');
    const runsProgram = isProgram(job.spec);
    const directories = [location.workingDirectory ?? '~', workingDirectory ?? '.'];
    const source =
      own(files, script ?? '') === undefined ? homePath(script ?? '') : bash`"$folder"/files/${script ?? ''}`;
    const answers = await this.host.run(
      lines([
        makingFolder(job.id, location, files),
        bash`( ${this.sourcing}; command -v sbatch > /dev/null ) || refuse "sbatch is not on the location's PATH."`,
        ...directories.map(enteringDirectory),
        bash`tell directory "$PWD"`,
        script === undefined || runsProgram
          ? bash`${writing(bash`"$folder"/batch`, wrapperOf(job.spec))} || exit`
          : bash`cp ${source} "$folder"/batch || refuse ${`The script ${script} is not among the job's files, and not on the cluster in `}"$PWD."`,
        placingFiles(Object.keys(files ?? {}).filter((file) => file !== script || runsProgram)),
      ]),
    );
    const folder = answers.text('folder');
    return { folder, directory: answers.text('directory'), batchScript: `${folder}/batch`, runsProgram };
  }

  submit(): Promise<Finding> {
    const { job, location } = this.visit;
    const { spec } = job;
    const { directory, batchScript, runsProgram } = this.notes;
    const program = runsProgram ? [`${directory}/${spec.script ?? ''}`] : [];
    const sbatch = [
      'sbatch',
      '--parsable',
      `--chdir=${directory}`,
      ...sbatchOptions(spec, location.defaultJobName ?? job.id),
      batchScript,
      ...program,
      ...commandOf(spec, location.singularity),
    ];
    const env = { ...envText(spec.env), TOKENWAY_BATCH_JOB: job.id };
    return this.claim(lines([this.sourcing, bash`cd ${directory} || exit`, executing(env, sbatch)]));
  }

  recover(): Promise<Finding> {
    return this.claim(undefined);
  }

  async poll(): Promise<Finding> {
    const { schedulerId: id = '' } = this.visit.job;
    const records = await this.records(id);
    const failure = this.notes.failure ?? failureIn(records);
    const outcome = outcomeOf(id, records, failure);
    const logFiles = this.logFilesOf(id, records);
    const { offsets: before = {} } = this.notes;
    const isLast = outcome.kind !== 'running' && outcome.kind !== 'queued';
    const answers = await this.host.run(readingLogs(logFiles, before));
    const { log, offsets } = takeLogs(answers, logFiles, before, isLast);
    return { ...outcome, log, notes: { logFiles, offsets, failure } as unknown as JsonObject };
  }

  /** It is cancelled once Slurm says that it has stopped. One that has ended by itself meanwhile stays as it ended. */
  async cancel(): Promise<Finding> {
    const answers = await this.ask({ scancel: ['scancel', this.visit.job.schedulerId ?? ''] });
    const found = await this.poll();
    if (found.kind === 'failed' && found.detail === 'CANCELLED') return { ...found, kind: 'cancelled' };
    if (found.kind !== 'running' && found.kind !== 'queued') return found;
    return answers.has('scancel.err')
      ? { ...found, kind: 'trouble', message: `scancel failed${saying(answers.text('scancel.err'))}` }
      : { ...found, kind: 'pending' };
  }

  async release(): Promise<void> {
    if (!this.visit.location.keepFiles) await this.folder.remove(removingFiles(this.notes.directory));
  }

  /** It may be what puts Slurm's commands on the path. */
  private get sourcing(): Bash {
    const { environmentFile } = this.visit.job.spec;
    if (environmentFile === undefined) return bash`:`;
    return bash`cd && if [ -f ${homePath(environmentFile)} ]; then . ${homePath(environmentFile)} >&2; fi`;
  }

  private ask(commands: Record<string, string[]>): Promise<Answers> {
    const { cluster } = this.notes;
    const questions = Object.entries(commands).map(([name, command]) =>
      asking(name, cluster ? command.toSpliced(1, 0, `--clusters=${cluster}`) : command),
    );
    return this.host.run(lines([this.sourcing, ...questions]));
  }

  private async claim(submitting: Bash | undefined): Promise<Finding> {
    const { receipt, answers } = await this.folder.claim(
      submitting,
      bash`for stream in out err; do tail -c 100000 submit.$stream 2> /dev/null | say $stream; done`,
    );
    const [out, err] = [answers.text('out'), answers.text('err')];
    // With --wait, sbatch prints the id long before it ends.
    const [, printed, cluster = null] = /^(?:Submitted batch job )?(\d+)(?:;(\S+))?\n/m.exec(out) ?? [];
    if (printed === undefined && receipt === 'pending') return { kind: 'pending' };
    if (receipt === 'void') return { kind: 'unsubmitted' };
    const isInDoubt = receipt === 'lost' || (typeof receipt === 'number' && receipt > 128) || DOUBT.test(err);
    const schedulerId = printed ?? (isInDoubt ? await this.find() : undefined);
    const log = linesOf(err, 'err');
    if (schedulerId !== undefined) return { kind: 'submitted', schedulerId, log, notes: { cluster } };
    if (!isInDoubt) return { kind: 'failed', message: `sbatch did not take it${saying(err)}`, log };
    const message = `sbatch gave no answer${saying(err)} Slurm does not list the job, but may have run it, so it is not submitted again.`;
    return { kind: 'lost', message, log };
  }

  private async find(): Promise<string | undefined> {
    const answers = await this.ask({
      squeue: ['squeue', '--me', '--noheader', '--states=all', '--format=%F %o'],
    });
    if (answers.has('squeue.err')) throw new Trouble(`squeue failed${saying(answers.text('squeue.err'))}`);
    const listed = answers.text('squeue').split('\n');
    return listed.find((line) => line.includes(` ${this.notes.batchScript}`))?.split(' ')[0];
  }

  /** The controller forgets a job minutes after its end. A controller that does not answer has not forgotten it. */
  private async records(id: string): Promise<SlurmRecord[]> {
    const shown = await this.ask({ scontrol: ['scontrol', 'show', 'job', id] });
    const error = shown.text('scontrol.err');
    if (shown.has('scontrol.err') && !/invalid job id/i.test(error))
      throw new Trouble(`scontrol failed${saying(error || shown.text('scontrol'))}`);
    const records = recordsOfScontrol(shown.text('scontrol'));
    const isPartial =
      /^JobId=\d+ ArrayJobId=/.test(shown.text('scontrol')) && outcomeOf(id, records).kind === 'completed';
    if (records.length > 0 && !isPartial) return records;

    const sacct = ['sacct', '--parsable2', '--noheader', '--format=JobID,State', `--jobs=${id}`];
    const past = await this.ask({ database: sacct, completions: [...sacct, '--completion'] });
    const stored = [past.text('database'), past.text('completions')]
      .map(recordsOfSacct)
      .find((each) => each.length > 0);
    const trouble = past.text('database.err');
    if (!stored && !isPartial && /connect|timed out|persistent/i.test(trouble))
      throw new Trouble(`sacct failed${saying(trouble)}`);
    return [...records, ...(stored ?? [])];
  }

  private logFilesOf(id: string, records: readonly SlurmRecord[]): LogFile[] {
    const files = new Map((this.notes.logFiles ?? []).map((file) => [file.path, file]));
    for (const { stdout, stderr } of records.filter(({ state }) => state !== 'PENDING')) {
      if (stdout !== undefined) files.set(stdout, { path: stdout, stream: 'out' });
      if (stderr !== undefined && !files.has(stderr)) files.set(stderr, { path: stderr, stream: 'err' });
    }
    const usual: LogFile = { path: `${this.notes.directory}/slurm-${id}.out`, stream: 'out' };
    const isForgotten = files.size === 0 && records.every(({ stdout }) => stdout === undefined);
    return isForgotten ? [usual] : [...files.values()].slice(0, MAX_LOG_FILES);
  }
}
