/** Kubernetes Jobs. A Job's name is settled before it is sent, so the cluster itself turns a second one down. */
import type { V1Job } from '@kubernetes/client-node';
import type { Finding } from '../../src/batch/job';
import type { KubernetesJobSpec } from '../../src/batch/spec';
import type { JsonObject } from '../../src/model/json';
import { Refused, Trouble, type Backend, type Visit } from './backend';
import { Cluster, reasonOf, statusOf, unless } from './kubernetes-api';
import { podLogs, type Marks } from './kubernetes-logs';
import { manifestOf, outcomeOf, OWNER_LABEL, ownerOf, uniqueName } from './kubernetes-manifest';
import type { KubernetesLocation } from './locations';

const NOT_FOUND = 404;
const CONFLICT = 409;
/** After these, the Job has not been made, and another try would fare no better. */
const REJECTIONS = [400, 403, NOT_FOUND, 413, 422];

interface Notes {
  name: string;
  namespace: string;
  ownsNamespace: boolean;
  addresses: Record<string, string>;
  marks?: Marks;
}

export class KubernetesBackend implements Backend {
  /** A Job that stayed would keep its name from the next. */
  readonly keepsFailed = false;

  private readonly cluster: Cluster;
  private readonly notes: Notes;
  private readonly owner: string;

  constructor(private readonly visit: Visit<KubernetesJobSpec, KubernetesLocation>) {
    this.cluster = new Cluster(visit.location, visit.folder, visit.signal);
    this.notes = visit.job.notes as unknown as Notes;
    this.owner = ownerOf(visit.job.key);
  }

  async prepare(): Promise<JsonObject> {
    const { job, location } = this.visit;
    const { metadata = {} } = job.spec.manifest as V1Job;
    const name = metadata.name ?? uniqueName(metadata.generateName ?? job.spec.name ?? job.id, this.owner);
    const given = metadata.namespace ?? location.namespace;
    const namespace = given ?? uniqueName(job.origin?.process ?? 'tokenway', this.owner);
    // A cluster that is out of reach, or turns the worker away, shows here, while it is still safe to give up.
    await unless([NOT_FOUND], this.cluster.batch.readNamespacedJob({ namespace, name }));
    const addresses: Record<string, string> = {};
    for (const [placeholder, service] of Object.entries(job.spec.services ?? {})) {
      const found = await unless(
        [NOT_FOUND],
        this.cluster.core.readNamespacedService({ namespace, name: service }),
      );
      const address = found?.spec?.clusterIP;
      if (!address || address === 'None')
        throw new Refused(
          `There is no service "${service}" with a cluster address in the namespace ${namespace}.`,
        );
      addresses[placeholder] = address;
    }
    return { name, namespace, ownsNamespace: given === undefined, addresses };
  }

  async submit(): Promise<Finding> {
    const { cluster, owner, notes } = this;
    const { name, namespace } = notes;
    const existing = await this.read();
    if (existing && this.isOwn(existing)) return { kind: 'submitted', schedulerId: name };
    if (existing?.metadata?.deletionTimestamp) return { kind: 'pending' };
    if (existing) {
      const message = `There is another Job ${name} in the namespace ${namespace}. With generateName, each gets a name of its own.`;
      return { kind: 'failed', message };
    }
    try {
      if (notes.ownsNamespace)
        await cluster.core
          .createNamespace({ body: { metadata: { name: namespace, labels: { [OWNER_LABEL]: owner } } } })
          .catch((error: unknown) => {
            if (statusOf(error) !== CONFLICT) throw error;
          });
      await cluster.createJob(namespace, manifestOf(this.visit.job.spec, { ...notes, owner }));
      return { kind: 'submitted', schedulerId: name };
    } catch (error) {
      if (statusOf(error) === CONFLICT) return { kind: 'pending' };
      if (REJECTIONS.includes(statusOf(error) ?? 0)) return { kind: 'failed', message: reasonOf(error) };
      throw new Trouble(reasonOf(error));
    }
  }

  async recover(): Promise<Finding> {
    return (await this.readOwn())
      ? { kind: 'submitted', schedulerId: this.notes.name }
      : { kind: 'unsubmitted' };
  }

  async poll(): Promise<Finding> {
    const { name, namespace, marks: before = {} } = this.notes;
    const job = await this.readOwn();
    if (!job)
      return {
        kind: 'failed',
        detail: 'Deleted',
        message: `The Job ${name} was deleted, so how it ended is unknown.`,
      };
    const pods = await unless(
      [],
      this.cluster.core.listNamespacedPod({ namespace, labelSelector: `job-name=${name}` }),
    );
    const { log, marks } = await podLogs(this.cluster, namespace, pods?.items ?? [], before);
    return { ...outcomeOf(job, pods?.items ?? []), log, notes: { marks } };
  }

  /** It is cancelled once the Job is gone, which is after its pods. */
  async cancel(): Promise<Finding> {
    const job = await this.readOwn();
    if (!job) return { kind: 'cancelled', detail: 'Deleted' };
    if (job.metadata?.deletionTimestamp) return { kind: 'pending' };
    const found = await this.poll();
    if (found.kind === 'completed' || found.kind === 'failed') return found;
    await this.delete(job);
    return { ...found, kind: 'pending' };
  }

  async release(): Promise<void> {
    const job = await this.readOwn();
    if (job) await this.delete(job);
    if (this.notes.ownsNamespace)
      await unless([NOT_FOUND, CONFLICT], this.cluster.core.deleteNamespace({ name: this.notes.namespace }));
  }

  private read(): Promise<V1Job | undefined> {
    const { name, namespace } = this.notes;
    return unless([NOT_FOUND], this.cluster.batch.readNamespacedJob({ namespace, name }));
  }

  private isOwn({ metadata }: V1Job): boolean {
    return metadata?.labels?.[OWNER_LABEL] === this.owner;
  }

  private async readOwn(): Promise<V1Job | undefined> {
    const job = await this.read();
    return job && this.isOwn(job) ? job : undefined;
  }

  private async delete({ metadata }: V1Job): Promise<void> {
    const { name, namespace } = this.notes;
    const body = { propagationPolicy: 'Foreground', preconditions: { uid: metadata?.uid } };
    await unless([NOT_FOUND, CONFLICT], this.cluster.batch.deleteNamespacedJob({ namespace, name, body }));
  }
}
