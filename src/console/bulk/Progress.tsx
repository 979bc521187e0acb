import './bulk.css';
import type { UseQueryResult } from '@tanstack/react-query';
import { Square } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BulkOperation } from '../../client';
import { api, path, useAction, useApi } from '../api';
import { InstanceLink } from '../instances/labels';
import { Alert, Badge, Button, counted } from '../ui';
import { isUnderWay } from './labels';

const NAMED = 3;

export function useOperation(id: string | undefined): UseQueryResult<BulkOperation> {
  return useApi<BulkOperation>(
    path`/bulk-operations/${id ?? ''}`,
    {},
    {
      enabled: id !== undefined,
      refetchInterval: ({ state: { data, error } }) =>
        data && isUnderWay(data) ? (error ? 5_000 : 500) : false,
    },
  );
}

export function Stop({ operation }: { operation: BulkOperation }): ReactNode {
  const stop = useAction(() => api.post(path`/bulk-operations/${operation.id}/cancel`), {
    done: 'It stops. What is done stays done.',
  });
  return (
    isUnderWay(operation) && (
      <Button icon={Square} tone="danger" isBusy={stop.isPending} onClick={() => stop.mutate()}>
        Stop
      </Button>
    )
  );
}

function headlineOf({ state, dryRun, total, done, skipped, refused }: BulkOperation): string {
  const progress = `${(done + skipped + refused).toLocaleString()} of ${counted(total, 'instance')}`;
  if (state === 'selecting') return 'Selecting the instances…';
  if (state === 'running') return `${dryRun ? 'Checked' : 'At'} ${progress}…`;
  if (state !== 'completed') return `${state === 'failed' ? 'Failed' : 'Stopped'} after ${progress}`;
  if (total === 0) return 'No open instance meets the filter';
  return dryRun
    ? `Checked ${counted(total, 'instance')}. Nothing has changed yet`
    : `Finished with ${counted(total, 'instance')}`;
}

type Finding = BulkOperation['findings'][number];
type SharedFinding = Omit<Finding, 'instance'> & { instances: string[] };

/** Many instances mostly have one reason. */
function reasonsIn(findings: readonly Finding[]): SharedFinding[] {
  const reasons = new Map<string, SharedFinding>();
  for (const { kind, message, instance } of findings) {
    const reason = reasons.get(kind + message) ?? { kind, message, instances: [] };
    reason.instances.push(instance);
    reasons.set(kind + message, reason);
  }
  return [...reasons.values()];
}

function Reason({ kind, message, instances }: SharedFinding): ReactNode {
  const links = (
    <div className="bulk-instances">
      {instances.map((id, index) => (
        <InstanceLink key={index} id={id} />
      ))}
    </div>
  );
  return (
    <li>
      <p className="prose">
        {kind === 'refused' ? <Badge tone="danger">Refused</Badge> : <Badge tone="warning">Warning</Badge>}{' '}
        {message}
      </p>
      {instances.length > NAMED ? (
        <details className="value">
          <summary>{counted(instances.length, 'instance')}</summary>
          {links}
        </details>
      ) : (
        links
      )}
    </li>
  );
}

export function Progress({ operation }: { operation: BulkOperation }): ReactNode {
  const { dryRun, total, done, skipped, refused, error, findings } = operation;
  const parts = [
    { tone: 'success', count: done, label: dryRun ? 'would be done' : 'done' },
    { tone: 'neutral', count: skipped, label: dryRun ? 'would be left alone' : 'left alone' },
    { tone: 'danger', count: refused, label: dryRun ? 'would refuse' : 'refused' },
  ];
  const unlisted = refused - findings.filter(({ kind }) => kind === 'refused').length;
  return (
    <>
      <div className="bulk-progress">
        <strong role="status">{headlineOf(operation)}</strong>
        <div
          className="bulk-bar"
          role="progressbar"
          aria-label="Progress"
          aria-valuemax={total}
          aria-valuenow={done + skipped + refused}
        >
          {parts.map(({ tone, count }) => (
            <span key={tone} data-tone={tone} style={{ width: `${(100 * count) / (total || 1)}%` }} />
          ))}
        </div>
        <div className="bulk-tally">
          {parts.map(({ tone, count, label }) => (
            <span key={tone} data-tone={tone}>
              <strong>{count.toLocaleString()}</strong> {label}
            </span>
          ))}
        </div>
      </div>
      {error && <Alert>{error}</Alert>}
      {findings.length > 0 && (
        <ul className="bulk-findings" aria-label="Findings">
          {reasonsIn(findings).map((reason) => (
            <Reason key={`${reason.kind} ${reason.message}`} {...reason} />
          ))}
          {unlisted > 0 && (
            <li className="muted">The reasons of {unlisted.toLocaleString()} more are not kept.</li>
          )}
        </ul>
      )}
    </>
  );
}
