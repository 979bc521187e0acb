import type { Deployed } from '../../workflows/contract';
import type { TaskView } from '../engine/instance-view';
import { isFormFile, type Form, type FormView } from '../forms/form';
import type { DeployedForms } from '../forms/views';
import { Diagnostics } from '../model/diagnostics';
import { Cache } from './cache';
import type { Deployments } from './deployments/deployments';
import { checkOptions } from './errors';
import type { Instances } from './instances';
import type { Link } from './link';
import type { Registry } from './registry';

export interface TaskFormOptions {
  /** A generated form of a jPDL task with no controller shows all the process's variables. */
  showsVariables?: boolean;
}

/** Loaded when first needed, so that an application with no forms does not wait for them. */
const views = (): Promise<typeof import('../forms/views')> => import('../forms/views');

/** The forms of starts and tasks: those that were deployed, or else generated ones. */
export class Forms {
  /** By the digests of their files. */
  private readonly parsed = new Cache(1_000);

  /** @internal It is `client.forms`. */
  constructor(
    private readonly link: Link,
    private readonly registry: Registry,
    private readonly instances: Instances,
    private readonly deployments: Deployments,
  ) {}

  /** Without a `version`, it is of the one that would start. */
  ofStart(process: string, version?: number): Promise<FormView> {
    return this.link.call(async () =>
      (await views()).startForm(await this.withForms(await this.registry.find(process, version))),
    );
  }

  /** Of a task as `getTask` gives it, with its present values. */
  ofTask(task: TaskView, options: TaskFormOptions = {}): Promise<FormView> {
    return this.link.call(async () => {
      checkOptions(options, ['showsVariables']);
      const { process, version, variables } = await this.instances.ownView(task.instance);
      const deployed = await this.withForms(await this.registry.findAny(process, version));
      return (await views()).taskForm(deployed, task, variables, options.showsVariables === true);
    });
  }

  /** Files to begin with: for the start, and for each task that people do. */
  generate(process: string, version?: number): Promise<Form[]> {
    return this.link.call(async () =>
      (await views()).generatedForms((await this.registry.findAny(process, version)).definition),
    );
  }

  private async withForms({ definition, version }: Deployed): Promise<DeployedForms> {
    const target = { process: definition.name, version };
    const files = (await this.deployments.files(target)).filter(({ path }) => isFormFile(path));
    const found = await Promise.all(
      files.map(async ({ path: file, sha256 }) => {
        const form = await this.parsed.get(sha256, Infinity, async () => {
          const [{ readForm }, { textOfFile }] = await Promise.all([
            import('../forms/reading'),
            import('../readers/encoding'),
          ]);
          return readForm(textOfFile(await this.deployments.file(target, file)), new Diagnostics(file))?.form;
        });
        return form ? [{ file, form }] : [];
      }),
    );
    return { definition, version, forms: found.flat() };
  }
}
