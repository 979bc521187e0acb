/** Reads what is new in the logs of a Job's pods. */
import type { V1Pod } from '@kubernetes/client-node';
import type { LogLine } from '../../src/batch/job';
import { own } from '../../src/model/json';
import type { Cluster } from './kubernetes-api';
import { linesOf } from './logs';

/** Of one container at one poll. Where there are more, the first are left out. */
const MAX_LINES = 5_000;
const MAX_CONTAINERS = 50;

/** By container: the time of the last line that was relayed and how many had that time, or that all have been. */
export type Marks = Record<string, [time: string, count: number] | 'ended'>;

/** Some runtimes leave out the zeros at the end, and the times would then not sort as text. */
function sortable(time: string): string {
  return time.replace(
    /(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/,
    (_, fraction: string | undefined) => `.${(fraction ?? '').padEnd(9, '0')}`,
  );
}

export async function podLogs(
  { core }: Cluster,
  namespace: string,
  pods: readonly V1Pod[],
  before: Marks,
): Promise<{ log: LogLine[]; marks: Marks }> {
  const containers = pods
    .toSorted(
      (a, b) => Number(a.metadata?.creationTimestamp ?? 0) - Number(b.metadata?.creationTimestamp ?? 0),
    )
    .flatMap(({ metadata, spec, status }) =>
      [...(spec?.initContainers ?? []), ...(spec?.containers ?? [])].map(({ name: container }) => ({
        name: metadata?.name ?? '',
        container,
        hasEnded: status?.phase === 'Succeeded' || status?.phase === 'Failed',
      })),
    )
    .slice(0, MAX_CONTAINERS);
  const marks: Marks = {};
  const log: LogLine[][] = [];
  for (const { name, container, hasEnded } of containers) {
    const key = `${name}/${container}`;
    const mark = (marks[key] = own(before, key) ?? ['', 0]);
    if (mark === 'ended') continue;
    // A container that has not begun has no log, and a log that cannot be had says nothing of the job.
    const text = await core
      .readNamespacedPodLog({ namespace, name, container, timestamps: true, tailLines: MAX_LINES })
      .catch(() => undefined);
    if (text === undefined) continue;
    const all = linesOf(text, 'out').map((line) => {
      const [, time = '', rest = ''] = /^(\S*) ?(.*)$/s.exec(line.text) ?? [];
      return { time: sortable(time), text: rest };
    });
    let [, known] = mark;
    const fresh = all.filter(({ time }) => time > mark[0] || (time === mark[0] && known-- <= 0));
    if (fresh.length === MAX_LINES) fresh.unshift({ time: '', text: '(Lines may be left out here.)' });
    const prefix = containers.length > 1 ? `${key}: ` : '';
    log.push(fresh.map((line) => ({ stream: 'out', text: prefix + line.text })));
    const last = all.at(-1)?.time;
    if (hasEnded) marks[key] = 'ended';
    else if (last !== undefined) marks[key] = [last, all.filter(({ time }) => time === last).length];
  }
  return { log: log.flat(), marks };
}
