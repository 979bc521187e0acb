/** The official client, for the cluster that a location names and no other. */
import {
  ApiException,
  BatchV1Api,
  CoreV1Api,
  createConfiguration,
  KubeConfig,
  ServerConfiguration,
  type Configuration,
  type RequestContext,
} from '@kubernetes/client-node';
import { messageOf, quoted } from '../../src/model/diagnostics';
import { Refused, Trouble } from './backend';
import { fileIn } from './host';
import type { KubernetesLocation } from './locations';

function kubeConfigOf(location: KubernetesLocation, folder: string): KubeConfig {
  const { kubeconfig, context, server, token, caFile } = location;
  const config = new KubeConfig();
  if (kubeconfig !== undefined) {
    try {
      config.loadFromFile(fileIn(folder, kubeconfig));
    } catch (error) {
      // The rest of a YAML error quotes the file, which has keys in it.
      throw new Refused(
        `The kubeconfig ${kubeconfig} cannot be read: ${messageOf(error).split('\n')[0] ?? ''}.`,
      );
    }
    if (context !== undefined) config.setCurrentContext(context);
  } else if (server !== undefined) {
    // The client takes plain HTTP, as to `kubectl proxy`, only with that flag.
    const skipTLSVerify = server.startsWith('http:');
    config.loadFromClusterAndUser(
      {
        name: 'cluster',
        server: server.replace(/\/+$/, ''),
        caFile: caFile && fileIn(folder, caFile),
        skipTLSVerify,
      },
      { name: 'user', token },
    );
  } else if (process.env.KUBERNETES_SERVICE_HOST) {
    config.loadFromCluster();
  } else {
    throw new Refused('The location is "inCluster", but this worker does not run in a pod.');
  }
  return config;
}

export class Cluster {
  readonly batch: BatchV1Api;
  readonly core: CoreV1Api;

  private readonly config: KubeConfig;
  private readonly server: string;

  constructor(
    location: KubernetesLocation,
    folder: string,
    private readonly signal: AbortSignal,
  ) {
    this.config = kubeConfigOf(location, folder);
    const { server } = this.config.getCurrentCluster() ?? {};
    if (server === undefined)
      throw new Refused(
        `The kubeconfig has no cluster for the context "${this.config.getCurrentContext()}". It has ${quoted(this.config.getContexts().map(({ name }) => name))}.`,
      );
    this.server = server;
    this.batch = new BatchV1Api(this.configuration());
    this.core = new CoreV1Api(this.configuration());
  }

  /** The manifest goes as it is. The client would drop the fields that it does not know, be they new or misspelt. */
  async createJob(namespace: string, manifest: object): Promise<void> {
    const api = new BatchV1Api(this.configuration(JSON.stringify(manifest)));
    await api.createNamespacedJob({ namespace, body: {}, fieldValidation: 'Strict' });
  }

  private configuration(body?: string): Configuration {
    const pre = (request: RequestContext): Promise<RequestContext> => {
      request.setSignal(this.signal);
      if (body !== undefined) request.setBody(body);
      return Promise.resolve(request);
    };
    return createConfiguration({
      baseServer: new ServerConfiguration(this.server, {}),
      authMethods: { default: this.config },
      promiseMiddleware: [{ pre, post: (response) => Promise.resolve(response) }],
    });
  }
}

export function statusOf(error: unknown): number | undefined {
  return error instanceof ApiException ? error.code : undefined;
}

/** The server's own words, without the headers that the client's message has. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof ApiException)) return `Kubernetes does not answer: ${messageOf(error)}.`;
  // The client keeps no body of this one.
  if (error.code === 401) return "Kubernetes answers 401: it does not take the location's credentials.";
  let body: unknown = error.body;
  try {
    if (typeof body === 'string') body = JSON.parse(body);
  } catch {
    // A proxy has answered.
  }
  const { message = '' } = Object(body) as { message?: string };
  return `Kubernetes answers ${error.code}${message && ': '}${message.replace(/\.$/, '')}.`;
}

/** Gives `undefined` for the statuses that are expected. Any other failure is trouble. */
export async function unless<T>(statuses: number[], request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (statuses.includes(statusOf(error) ?? 0)) return undefined;
    throw new Trouble(reasonOf(error));
  }
}
