/** Plans the run of a topology's jobs. Its `policies` and `groups` are not read here. */
import { hasErrors } from '../../model/diagnostics';
import { Dependencies } from './dependencies';
import { Functions, JOBS, valueOf } from './functions';
import type { Imports } from './imports';
import { checkFields, JobReading } from './jobs';
import { Template } from './templates';
import { termOf } from './terms';
import { FAILED_JOBS, OWN_PREFIX, type Plan } from './workflows';
import type { Item } from './yaml';

/** Alien4Cloud writes these into every topology that it exports. */
const GENERATED_WORKFLOWS = ['install', 'uninstall', 'start', 'stop', 'run', 'cancel'];
const MAX_NODES = 1_000;

/** `undefined` where it has no job. */
export function planOf(name: string, root: Item, topology: Item, imports: Imports): Plan | undefined {
  const entries = topology.get('node_templates')?.entries() ?? [];
  if (entries.length > MAX_NODES) {
    root.diagnostics.error(
      'too-large',
      topology.keyAt,
      `The topology has more than ${MAX_NODES} nodes.`,
      'Part it, or use a job array.',
    );
    return undefined;
  }
  const templates = new Map(entries.map(([key, item]) => [key, new Template(key, item, imports)]));
  const dependencies = new Dependencies(templates);
  const inputs = new Map(topology.get('inputs')?.entries());
  const functions = new Functions(inputs, dependencies);
  const errors = (): number =>
    imports.roots.flatMap((each) => each.diagnostics.list()).filter(({ severity }) => severity === 'error')
      .length;

  const isSound = errors() === 0;
  const jobs = [...templates.values()].flatMap((template) => {
    const { backend } = template;
    // What is wrong with a job whose type is not known would only be an echo of that.
    if (!backend || (template.base === undefined && !isSound)) return [];
    const fields = new JobReading(template, imports, functions).fields(backend, name);
    return { template, fields };
  });
  if (jobs.length === 0) {
    if (templates.size > 0 && !topology.get('policies') && !hasErrors(root.diagnostics.list()))
      root.diagnostics.warning(
        'not-run',
        topology.keyAt,
        'The topology has no job, so it makes no process.',
        'A job is a node with the interface Runnable.',
      );
    return undefined;
  }
  const outputs = (topology.get('outputs')?.entries() ?? []).flatMap(([key, item]): Plan['outputs'] => {
    const value = valueOf(item);
    return value ? [[key, functions.evaluate(value)]] : [];
  });
  for (const { template, fields } of jobs) {
    const used = functions.usedOutputs.get(template);
    if (used && template.backend === 'script') fields.outputs = termOf([...used], template.item);
    if (fields.backend && (fields.submit ?? fields.manifest ?? template.backend === 'slurm'))
      checkFields(template, fields);
  }
  checkReserved([...inputs], [...templates.values()]);
  reportUnread(topology, [...templates.values()]);

  const defaults = [...inputs].flatMap(([key, item]) =>
    [valueOf(item) ?? []].flat().map((value) => [key, value.json()] as const),
  );
  return {
    at: topology.keyAt,
    jobs: jobs.map(({ template, fields }) => ({
      name: template.name,
      at: template.item.keyAt,
      fields,
      after: dependencies.justBefore(template).map((each) => each.name),
    })),
    inputs: [...inputs.keys()],
    defaults: Object.fromEntries(defaults),
    required: [...inputs].flatMap(([key, item]) =>
      functions.usedInputs.has(key) && item.get('required')?.value !== false
        ? { name: key, at: item.keyAt }
        : [],
    ),
    outputs,
    raisesIncidents: raisesIncidents(root),
  };
}

function raisesIncidents(root: Item): boolean {
  const item = root.get('metadata')?.get('on_job_failure');
  const choice = item?.text() ?? 'end';
  if (item && choice !== 'end' && choice !== 'incident')
    item.diagnostics.error(
      'invalid-value',
      item.at,
      `on_job_failure cannot be "${choice}".`,
      'Use "end" or "incident".',
    );
  return choice === 'incident';
}

function checkReserved(inputs: [string, Item][], templates: Template[]): void {
  const clashes = [
    ...inputs.filter(([name]) => name === JOBS || name === FAILED_JOBS),
    ...templates.flatMap(({ name, item }) => (name.startsWith(OWN_PREFIX) ? [[name, item] as const] : [])),
  ];
  for (const [name, { diagnostics, keyAt }] of clashes)
    diagnostics.error(
      'invalid-value',
      keyAt,
      `The run needs the name "${name}" for itself.`,
      'Choose another.',
    );
}

function reportUnread(topology: Item, templates: Template[]): void {
  for (const template of templates) {
    const { name, item, backend } = template;
    const hasOthers = template.interfaces(false).some((face) => face.value !== null);
    if (backend ? !hasOthers : template.base === undefined && template.layers.length === 1) continue;
    item.diagnostics.warning(
      'not-run',
      item.keyAt,
      backend
        ? `Of the job "${name}", only the operations of Runnable are run.`
        : `"${name}" is no job, so nothing is done to set it up.`,
      'See that what the jobs need of it is there before they run. They run at their location.',
    );
  }
  for (const [name, { diagnostics, keyAt }] of topology.get('workflows')?.entries() ?? [])
    if (!GENERATED_WORKFLOWS.includes(name))
      diagnostics.warning(
        'not-run',
        keyAt,
        `The workflow "${name}" makes no process.`,
        'Only "run" and "cancel" do, and their order comes from the requirements.',
      );
}
