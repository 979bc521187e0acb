import { Download, History as HistoryIcon } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { InstanceView, TrailEntry } from '../../client';
import { WORK_NODE_TYPES } from '../../rules/compiling/engine-classes';
import { absoluteTime, Alert, Button, downloadCsv, Empty, Loaded, SelectField, useFilters } from '../ui';
import { actorOf, happening, KINDS, type Topic } from './happenings';
import { nameOf, type Nodes } from './labels';
import { isFull, useHistory, type History } from './live';
import { LongTable } from './LongTable';

const TOPICS: { value: Topic | 'main' | 'all'; label: string }[] = [
  { value: 'main', label: 'Main events' },
  { value: 'all', label: 'Everything' },
  { value: 'moves', label: 'Moves' },
  { value: 'tasks', label: 'Tasks' },
  { value: 'variables', label: 'Variables' },
  { value: 'timers', label: 'Timers' },
  { value: 'rules', label: 'Rules and facts' },
  { value: 'incidents', label: 'Incidents' },
  { value: 'commands', label: 'Commands' },
];

interface Props {
  view: InstanceView;
  nodes: Nodes;
  selected: string | undefined;
}

/** Rules can match a node's work, so each task is a fact too. Its own entries say as much. */
function isEnginesFact(entry: TrailEntry): boolean {
  return 'fact' in entry && WORK_NODE_TYPES.includes(entry.type) && !entry.rule;
}

/** Leaving one node, and taking a flow with no name, go without saying once the next is entered. */
function isAbout(entry: TrailEntry, topic: string): boolean {
  if (topic === 'main')
    return entry.kind !== 'left' && !isEnginesFact(entry) && (entry.kind !== 'flow' || Boolean(entry.name));
  return topic === 'all' || KINDS[entry.kind][0] === topic;
}

function isAt(entry: TrailEntry, node: string): boolean {
  return entry.kind === 'flow' ? entry.from === node : 'node' in entry && entry.node === node;
}

function exportAsCsv(id: string, entries: readonly TrailEntry[]): void {
  const rows = entries.map((entry) => {
    const { number, at, kind, ...details } = entry;
    return [number, at, kind, 'node' in entry ? entry.node : null, actorOf(entry), JSON.stringify(details)];
  });
  downloadCsv(`${id}.csv`, [['number', 'at', 'kind', 'node', 'by', 'details'], ...rows]);
}

function Entries({ view, nodes, selected, history }: Props & { history: History }): ReactNode {
  const { entries, expired } = history;
  const [filters, change] = useFilters({ topic: 'main' });
  const topic = TOPICS.find(({ value }) => value === filters.topic)?.value ?? 'main';
  const rows = useMemo(
    () =>
      entries
        .filter((entry) => isAbout(entry, topic) && (selected === undefined || isAt(entry, selected)))
        .reverse(),
    [entries, topic, selected],
  );
  const tasks = useMemo(
    () =>
      new Map(
        entries.flatMap((entry) =>
          entry.kind === 'task-created'
            ? [[entry.task, entry.name ?? nameOf(nodes, entry.node ?? entry.task)] as const]
            : [],
        ),
      ),
    [entries, nodes],
  );
  const event = (entry: TrailEntry): ReactNode => {
    const [, Icon] = KINDS[entry.kind];
    return (
      <div className="instance-event" data-kind={entry.kind}>
        <Icon />
        <div>{happening(entry, nodes, tasks)}</div>
      </div>
    );
  };
  return (
    <>
      <div className="row instance-filters">
        <SelectField
          label="Show"
          hidesLabel
          options={TOPICS}
          value={topic}
          onChange={(value) => change({ topic: value })}
        />
        <span className="muted">{selected !== undefined && `At ${nameOf(nodes, selected)} only`}</span>
        <Button tone="quiet" isSmall icon={Download} onClick={() => exportAsCsv(view.id, entries)}>
          CSV
        </Button>
      </div>
      {expired > 0 && (
        <Alert tone="info">
          The first {expired.toLocaleString()} entries have left Temporal’s retention.
        </Alert>
      )}
      {isFull(history) && (
        <Alert tone="warning">
          This list and the path end after {entries.length.toLocaleString()} entries.{' '}
          <code>tokenway trail</code> has them all.
        </Alert>
      )}
      <LongTable
        label="Audit trail"
        rows={rows}
        keyOf={({ number }) => number}
        columns={[
          { header: 'Event', cell: event },
          { header: 'By', cell: actorOf },
          {
            header: 'When',
            cell: ({ at }) => (
              <time dateTime={at} title={at}>
                {absoluteTime(at)}
              </time>
            ),
            align: 'end',
          },
        ]}
        empty={<Empty icon={HistoryIcon} title="Nothing of that kind has happened" />}
      />
    </>
  );
}

/** The newest first. */
export function Trail(props: Props): ReactNode {
  return (
    <Loaded query={useHistory(props.view)}>{(history) => <Entries {...props} history={history} />}</Loaded>
  );
}
