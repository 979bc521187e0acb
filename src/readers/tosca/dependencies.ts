/** The order that requirements put jobs in. */
import { hintFor } from '../../model/spelling';
import type { Template } from './templates';
import type { Item } from './yaml';

export interface Requirement {
  /** What functions may call it. */
  names: string[];
  target: Template;
  item: Item;
}

export class Dependencies {
  private readonly requirements = new Map<Template, Requirement[]>();
  private readonly earlier = new Map<Template, Set<Template>>();

  constructor(readonly templates: ReadonlyMap<string, Template>) {
    for (const template of templates.values()) this.requirements.set(template, this.read(template));
    for (const template of templates.values()) this.visit(template, []);
  }

  of(template: Template): Requirement[] {
    return this.requirements.get(template) ?? [];
  }

  /** All the jobs that end before this node's turn. */
  before(template: Template): ReadonlySet<Template> {
    return this.earlier.get(template) ?? new Set();
  }

  /** The jobs that it waits for, without those that another of them has waited for. */
  justBefore(template: Template): Template[] {
    const left = new Set(this.before(template));
    // A job comes after all of its own predecessors in the set, so few need looking at.
    for (const job of [...left].reverse())
      if (left.has(job)) for (const implied of this.before(job)) left.delete(implied);
    return [...left];
  }

  /** Each of TOSCA's relationships makes its source wait: `dependsOn` and `connectsTo`, and `hostedOn` too. */
  private read({ name: source, item: template }: Template): Requirement[] {
    return (template.get('requirements')?.named() ?? []).flatMap(([name, given]) => {
      const item = given.isMap ? given.get('node') : given;
      const node = item?.text();
      const target = this.templates.get(node ?? '');
      if (item && target)
        return { names: [name, given.get('type_requirement')?.text() ?? name], target, item };
      given.diagnostics.error(
        'unknown-target',
        item?.at ?? given.keyAt,
        `The requirement "${name}" of "${source}" ${node === undefined ? 'names no node' : `leads to "${node}", which is not a node`}.`,
        hintFor(node ?? '', this.templates.keys()),
      );
      return [];
    });
  }

  private visit(template: Template, path: readonly Template[]): void {
    if (this.earlier.has(template)) return;
    const [way, earlier] = [[...path, template], new Set<Template>()];
    for (const { target, item } of this.of(template)) {
      if (way.includes(target)) {
        const circle = [template, ...way.slice(way.indexOf(target))].map(({ name }) => `"${name}"`);
        item.diagnostics.error(
          'dependency-cycle',
          item.at,
          `These nodes wait for each other, so none can begin: ${circle.join(' → ')}.`,
          `Remove this requirement of "${template.name}", or another in the circle.`,
        );
        continue;
      }
      this.visit(target, way);
      for (const each of this.before(target)) earlier.add(each);
      if (target.backend) earlier.add(target);
    }
    this.earlier.set(template, earlier);
  }
}
