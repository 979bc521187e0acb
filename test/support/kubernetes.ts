/**
 * Stands in for Kubernetes' API server, after its reference for Jobs, pods and their logs, namespaces and services.
 * A test plays the Job controller and the kubelet.
 */
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import express, { type Response } from 'express';
import { eventually } from './eventually';
import { folderWith } from './files';

const TOKEN = 'stand-in-token';
const SPEC_FIELDS =
  'activeDeadlineSeconds backoffLimit completionMode completions parallelism suspend template ttlSecondsAfterFinished';

interface Pod {
  metadata: { name: string; creationTimestamp: string };
  spec: {
    containers: { name: string; env?: { name: string; value: string }[]; args?: string[] }[];
    restartPolicy?: string;
  };
  status: { phase: string };
  lines: string[];
}

class Job {
  status: { active?: number; failed?: number; succeeded?: number; conditions?: object[] } = {};
  pods: Pod[] = [];

  constructor(
    readonly metadata: Record<string, string>,
    readonly spec: { template: { spec: Pod['spec'] } },
  ) {}

  addPod(phase: string) {
    const metadata = {
      name: `${this.metadata.name}-${this.pods.length}`,
      creationTimestamp: new Date().toISOString(),
    };
    this.pods.push({ metadata, spec: this.spec.template.spec, status: { phase }, lines: [] });
    this.status.active = 1;
  }

  /** All the lines have one time. */
  print(...lines: string[]) {
    const time = new Date().toISOString().replace('Z', '000000Z');
    this.pods.at(-1)!.lines.push(...lines.map((line) => `${time} ${line}\n`));
  }

  endPod(phase: 'Succeeded' | 'Failed', condition?: object) {
    this.pods.at(-1)!.status.phase = phase;
    this.status = { [phase.toLowerCase()]: 1, conditions: condition && [{ status: 'True', ...condition }] };
  }
}

export async function startKubernetes() {
  const folder = folderWith();
  const at = (name: string) => path.join(folder, name);
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const key = [
    '-newkey',
    'ec',
    '-pkeyopt',
    'ec_paramgen_curve:prime256v1',
    '-nodes',
    '-keyout',
    at('key.pem'),
  ];
  execFileSync('openssl', ['req', '-x509', ...key, '-out', at('ca.pem'), ...subject], { stdio: 'ignore' });

  const namespaces = new Set(['default']);
  const jobs = new Map<string, Job>();
  /** The names of those that have been created, and the names whose creation is to get no answer. */
  const [created, unanswered] = [[] as string[], new Set<string>()];
  const deletions: Record<string, string> = {};
  const fail = (response: Response, code: number, message: string) =>
    void response.status(code).json({ kind: 'Status', apiVersion: 'v1', status: 'Failure', message, code });
  const shown = ({ metadata, spec, status }: Job) => ({
    apiVersion: 'batch/v1',
    kind: 'Job',
    metadata,
    spec,
    status,
  });

  const app = express().use(express.json(), ({ headers }, response, next) =>
    headers.authorization === `Bearer ${TOKEN}` ? next() : fail(response, 401, 'Unauthorized'),
  );
  app.post('/api/v1/namespaces', ({ body }, response) => {
    if (namespaces.has(body.metadata.name)) return fail(response, 409, 'already exists');
    namespaces.add(body.metadata.name);
    response.status(201).json(body);
  });
  app.delete('/api/v1/namespaces/:name', ({ params }, response) =>
    namespaces.delete(params.name)
      ? void response.json({ kind: 'Namespace' })
      : fail(response, 404, 'not found'),
  );
  app.get(
    '/api/v1/namespaces/default/services/store',
    (_, response) => void response.json({ spec: { clusterIP: '192.0.2.7' } }),
  );
  app.post(
    '/apis/batch/v1/namespaces/:namespace/jobs',
    ({ params: { namespace }, query, body, socket }, response) => {
      const { name } = body.metadata;
      const unknown = Object.keys(body.spec).find((field) => !SPEC_FIELDS.split(' ').includes(field));
      if (unknown && query.fieldValidation === 'Strict')
        return fail(response, 400, `strict decoding error: unknown field "spec.${unknown}"`);
      if (!namespaces.has(namespace)) return fail(response, 404, `namespaces "${namespace}" not found`);
      if (
        !/^[a-z0-9]([-a-z0-9.]{0,61}[a-z0-9])?$/.test(name) ||
        !/^(Never|OnFailure)$/.test(body.spec.template.spec.restartPolicy)
      )
        return fail(response, 422, `Job.batch "${name}" is invalid`);
      if (jobs.has(`${namespace}/${name}`)) return fail(response, 409, `jobs.batch "${name}" already exists`);
      const job = new Job({ ...body.metadata, namespace, uid: randomUUID() }, body.spec);
      jobs.set(`${namespace}/${name}`, job);
      created.push(name);
      if (unanswered.has(name)) socket.destroy();
      else response.status(201).json(shown(job));
    },
  );
  app.all(
    '/apis/batch/v1/namespaces/:namespace/jobs/:name',
    ({ method, params: { namespace, name }, body }, response) => {
      const job = jobs.get(`${namespace}/${name}`);
      if (!job) return fail(response, 404, `jobs.batch "${name}" not found`);
      if (method === 'DELETE' && !job.metadata.deletionTimestamp) {
        if ((body?.preconditions?.uid ?? job.metadata.uid) !== job.metadata.uid)
          return fail(response, 409, 'Precondition failed');
        deletions[name] = body?.propagationPolicy;
        // In the foreground, it stays until its pods have gone.
        job.metadata.deletionTimestamp = new Date().toISOString();
        setTimeout(() => jobs.delete(`${namespace}/${name}`), 500).unref();
      }
      response.json(shown(job));
    },
  );
  app.get('/api/v1/namespaces/:namespace/pods', ({ params, query }, response) => {
    const name = /^job-name=(.*)$/.exec(String(query.labelSelector))?.[1];
    const pods = jobs.get(`${params.namespace}/${name}`)?.pods ?? [];
    response.json({
      kind: 'PodList',
      items: pods.map(({ metadata, spec, status }) => ({ metadata, spec, status })),
    });
  });
  app.get('/api/v1/namespaces/:namespace/pods/:name/log', ({ params, query }, response) => {
    const pod = [...jobs.values()]
      .flatMap(({ pods }) => pods)
      .find(({ metadata }) => metadata.name === params.name);
    if (!pod || pod.status.phase === 'Pending')
      return fail(response, pod ? 400 : 404, 'container is waiting to start');
    const lines = pod.lines.slice(-Number(query.tailLines ?? 0));
    response
      .type('text/plain')
      .send(lines.map((line) => (query.timestamps === 'true' ? line : line.replace(/^\S+ /, ''))).join(''));
  });
  app.use((_, response) => fail(response, 404, 'the server could not find the requested resource'));

  const server = https.createServer(
    { key: readFileSync(at('key.pem')), cert: readFileSync(at('ca.pem')) },
    app,
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const kubeconfig = {
    clusters: [{ name: 'stand-in', cluster: { server: url, 'certificate-authority': 'ca.pem' } }],
    users: [{ name: 'tests', user: { token: TOKEN } }],
    contexts: [{ name: 'stand-in', context: { cluster: 'stand-in', user: 'tests' } }],
  };
  writeFileSync(at('kubeconfig'), JSON.stringify(kubeconfig));
  return {
    byKubeconfig: { kubeconfig: at('kubeconfig'), context: 'stand-in' },
    byServer: { server: url, token: TOKEN, caFile: at('ca.pem') },
    namespaces,
    jobs,
    created,
    unanswered,
    deletions,
    /** Waits for a Job whose name begins so. */
    job: (start: string) =>
      eventually(() => {
        const found = [...jobs.values()].find(
          ({ metadata }) => metadata.name.startsWith(start) && !metadata.deletionTimestamp,
        );
        if (!found) throw new Error(`There is no Job ${start}.`);
        return found;
      }),
    stop: () => server.close().closeAllConnections(),
  };
}
