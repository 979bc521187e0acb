/**
 * A job's folder at its location, which is what keeps it from being submitted twice. Each `prepare` makes a new one, and
 * the workflow records one of those. Whoever makes `claim` in that is the only one to submit, and leaves the outcome there.
 */
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import type { BatchFiles } from '../../src/batch/spec';
import { Trouble } from './backend';
import { bash, homePath, lines, writing, type Bash } from './bash';
import type { Answers, Host } from './host';
import type { HostLocation } from './locations';

/** Another worker may have the folder, or a file system may come back. */
const PATIENCE_WITH_MISSING = 20;

/** Makes the folder, with the job's files under `files`. It answers with `folder`, which `$folder` has too. */
export function makingFolder(id: string, location: HostLocation, files: BatchFiles = {}): Bash {
  const name = `${id
    .replace(/[^\w.-]+/g, '-')
    .replace(/^[.-]+/, '')
    .slice(0, 60)}-${randomBytes(6).toString('hex')}`;
  return lines([
    bash`
folder=${homePath(`${location.stateDirectory ?? '~/.tokenway/batch'}/${name}`)}
mkdir -p -- "$folder/files" && chmod 700 "$folder" && folder=$(cd -- "$folder" && pwd) || exit
tell folder "$folder"
refuse() { rm -rf "$folder"; tell refused "$1"; finish; }`,
    ...Object.entries(files).map(([file, content]) => {
      const target = bash`"$folder"/files/${file}`;
      const bytes = typeof content === 'string' ? content : Buffer.from(content.base64, 'base64');
      return bash`mkdir -p "$folder"/files/${path.posix.dirname(file)} && ${writing(target, bytes)} && chmod +x ${target} || exit`;
    }),
  ]);
}

export function enteringDirectory(directory: string): Bash {
  const refusal = `The working directory ${directory} cannot be made.`;
  return bash`mkdir -p -- ${homePath(directory)} && cd -- ${homePath(directory)} || refuse ${refusal}`;
}

/** How submitting has gone: its exit status, or else that it is under way, was never begun, or was cut short. */
export type Receipt = number | 'pending' | 'void' | 'lost';

/** A submitter is gone if its process is, or if it has not touched the claim for minutes, as on another login node. */
const AWAITING_RECEIPT = bash`
is_gone() {
  if read -r machine pid 2> /dev/null < claim/submitter && [ "$machine" = "$(uname -n)" ]; then
    kill -0 "$pid" 2> /dev/null || return 0
  fi
  [ -n "$(find claim -maxdepth 0 -mmin +3)" ]
}
receipt=pending
for pause in .01 .02 .05 .1 .1 .2 .2 .3 .5 .5; do
  is_gone && receipt=lost
  [ -f receipt ] && receipt=$(cat receipt)
  [ "$receipt" = pending ] || break
  sleep $pause
done
tell receipt "$receipt"`;

export class JobFolder {
  constructor(
    private readonly host: Host,
    readonly path: string,
  ) {}

  /** Runs a program in the folder. */
  async run(program: Bash): Promise<Answers> {
    const answers = await this.host.run(lines([bash`cd ${this.path} || finish missing`, program]));
    if (answers.text('end') !== 'missing') return answers;
    throw new Trouble(
      `The job's folder ${this.path} is not there. Workers that share a location have to share its "stateDirectory".`,
      PATIENCE_WITH_MISSING,
    );
  }

  /**
   * Runs `submitting` unless that has been done, apart from the connection and the worker, and waits a moment for its
   * end. Without `submitting`, it sees to it that nothing is submitted from now on.
   */
  async claim(
    submitting: Bash | undefined,
    afterwards: Bash,
  ): Promise<{ receipt: Receipt; answers: Answers }> {
    const first = submitting
      ? bash`
set -m
(
  trap '' HUP
  ( ${submitting} ) > submit.out 2> submit.err &
  submitter=$!
  while sleep 2 && [ ! -f receipt ] && kill -0 $submitter; do touch -c claim; done &
  wait $submitter
  echo $? > receipt.new && mv receipt.new receipt
) < /dev/null > /dev/null 2>&1 &
echo "$(uname -n) $!" > claim/submitter
set +m`
      : bash`echo void > receipt.new && mv receipt.new receipt`;
    const answers = await this.run(
      lines([
        bash`if mkdir claim 2> /dev/null; then`,
        first,
        // Where it is not there either, the disk is full or the like, and this says so.
        bash`elif [ ! -d claim ]; then mkdir claim && rmdir claim; exit; fi`,
        AWAITING_RECEIPT,
        afterwards,
      ]),
    );
    const receipt = answers.text('receipt');
    return { receipt: /^\d+$/.test(receipt) ? Number(receipt) : (receipt as Receipt), answers };
  }

  /** It is renamed first, so that a submitter that comes very late finds no folder to claim. */
  async remove(first?: Bash): Promise<void> {
    const [here, away] = [this.path, `${this.path}.removed`];
    await this.host.run(
      lines([
        bash`if cd ${here} 2> /dev/null; then`,
        first,
        bash`cd / && mv ${here} ${away} || exit; fi; rm -rf ${away}`,
      ]),
    );
  }
}
