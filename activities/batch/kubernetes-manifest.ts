/** The Job that is sent to Kubernetes, and what its status means. */
import { createHash } from 'node:crypto';
import type { V1Job, V1Pod } from '@kubernetes/client-node';
import type { Outcome } from '../../src/batch/job';
import type { KubernetesJobSpec } from '../../src/batch/spec';
import { own } from '../../src/model/json';
import { envText } from './backend';

/** Marks a Job, or a namespace, as that of one batch job. */
export const OWNER_LABEL = 'tokenway/batch-job';

export function ownerOf(key: string): string {
  return createHash('sha256').update(key).digest('hex').slice(0, 32);
}

/** The same for each try, which a name that Kubernetes makes from `generateName` would not be. */
export function uniqueName(stem: string, owner: string): string {
  const start = stem
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 40)
    .replace(/^-|-$/g, '');
  return `${start || 'job'}-${owner.slice(0, 10)}`;
}

export function manifestOf(
  spec: KubernetesJobSpec,
  {
    name,
    namespace,
    owner,
    addresses,
  }: Record<'name' | 'namespace' | 'owner', string> & { addresses: Record<string, string> },
): V1Job {
  const job = JSON.parse(JSON.stringify(spec.manifest), (_, value: unknown) =>
    typeof value === 'string'
      ? value.replace(/\$\{([^{}]+)\}/g, (whole, placeholder: string) => own(addresses, placeholder) ?? whole)
      : value,
  ) as V1Job;
  const labels = { ...job.metadata?.labels, [OWNER_LABEL]: owner };
  const metadata = { ...job.metadata, name, generateName: undefined, namespace, labels };
  // A Job that removed itself could be submitted again by a retry, or go before its end was seen.
  delete job.spec?.ttlSecondsAfterFinished;
  const pod = job.spec?.template.spec;
  if (pod && pod.restartPolicy !== 'OnFailure') pod.restartPolicy = 'Never';
  // Kubernetes would take $(NAME) in a value for another variable.
  const env = Object.entries(envText(spec.env)).map(([variable, value]) => ({
    name: variable,
    value: value.replaceAll('$', () => '$$'),
  }));
  // They come first, so that the manifest's own can refer to them.
  for (const container of env.length > 0 ? (pod?.containers ?? []) : [])
    container.env = [
      ...env,
      ...(container.env ?? []).filter((each) => own(spec.env, each.name) === undefined),
    ];
  return { ...job, apiVersion: 'batch/v1', kind: 'Job', metadata };
}

/** Only its conditions say that a Job is over: between a pod that has failed and the next, none is active either. */
export function outcomeOf({ metadata, status }: V1Job, pods: readonly V1Pod[]): Outcome & { detail: string } {
  const holding = status?.conditions?.filter((condition) => condition.status === 'True') ?? [];
  if (holding.some(({ type }) => type === 'Complete')) return { kind: 'completed', detail: 'Succeeded' };
  const failure = holding.find(({ type }) => type === 'Failed');
  if (failure) {
    const why = [failure.reason, failure.message?.replace(/\.$/, '')].filter(Boolean).join(': ');
    return {
      kind: 'failed',
      detail: 'Failed',
      message: `The Job ${metadata?.name ?? ''} has failed${why && ` with ${why}`}.`,
    };
  }
  if (pods.length === 0) return { kind: 'queued', detail: 'No pods created' };
  if (pods.some((pod) => pod.status?.phase === 'Running')) return { kind: 'running', detail: 'Running' };
  const pending = pods.find((pod) => pod.status?.phase === 'Pending')?.status;
  if (!pending) return { kind: 'running', detail: 'Unknown' };
  const reason =
    pending.containerStatuses?.find(({ state }) => state?.waiting)?.state?.waiting?.reason ??
    pending.conditions?.find((condition) => condition.status === 'False')?.reason;
  return { kind: 'queued', detail: `Pending${reason ? ` (${reason})` : ''}` };
}
