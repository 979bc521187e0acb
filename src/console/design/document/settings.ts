/** The other things that the properties panel reads and writes. Each is written as the file already has it, or else as jBPM does. */
import type { Bpmn } from './bpmn';
import { needExpression, parameterOf, setParameter } from './mappings';
import type { Tag } from './tag';

/** Of a new script, as in jBPM's editors. */
export const JAVA = 'http://www.java.com/java';

export const LANGUAGES = [
  { label: 'Java', uri: JAVA, pattern: /java$/i },
  { label: 'MVEL', uri: 'http://www.mvel.org/2.0', pattern: /mvel/i },
  {
    label: 'JavaScript',
    uri: 'http://www.javascript.com/javascript',
    pattern: /javascript|ecmascript|^js$/i,
  },
  { label: 'FEEL', uri: 'http://www.omg.org/spec/FEEL/20140401', pattern: /feel/i },
  { label: 'XPath', uri: 'http://www.w3.org/1999/XPath', pattern: /xpath/i },
  { label: 'Rule (DRL)', uri: 'http://www.jboss.org/drools/rule', pattern: /drools\/rule|^dr(oo)?ls?$/i },
] as const;

/** One value of the file. To set it empty is to remove it. */
export interface Setting {
  value: string;
  set(value: string): void;
}

/** A script that is indented like the XML around it is shown without that, and gets it back. */
export function withoutMargin(script: Setting): Setting {
  const [, body, end = ''] = /^\n([^]*)(\n[ \t]*)$/.exec(script.value) ?? [];
  const lines = body?.split('\n') ?? [];
  const indents = lines.flatMap((line) => /^[ \t]*(?=\S)/.exec(line) ?? []);
  const [margin] = indents.sort((a, b) => a.length - b.length);
  if (margin === undefined) return script;
  return {
    value: lines.map((line) => line.slice(margin.length)).join('\n'),
    set: (value) => script.set(value && `\n${value.replace(/^(?=.)/gm, margin)}${end}`),
  };
}

export function attribute(tag: Tag, name: string): Setting {
  return { value: tag.get(name) ?? '', set: (value) => tag.set(name, value || undefined) };
}

export function extension(file: Bpmn, tag: Tag, name: string): Setting {
  return { value: file.extension(tag, name) ?? '', set: (value) => file.setExtension(tag, name, value) };
}

export function parameter(file: Bpmn, node: Tag, name: string): Setting {
  return { value: parameterOf(file, node, name), set: (value) => setParameter(file, node, name, value) };
}

export function childText(file: Bpmn, holder: Tag, name: string): Setting {
  return {
    value: holder.child(name.replace(/^\w+:/, ''))?.text ?? '',
    set: (value) => (file.need(holder, name).text = value),
  };
}

export function expression(file: Bpmn, holder: Tag, name: string): { text: Setting; language: Setting } {
  const tag = holder.child(name);
  const body = tag?.child('body');
  return {
    text: {
      value: (body ?? tag)?.text ?? '',
      set(value) {
        (body ?? needExpression(file, holder, name)).text = value;
        if (tag?.content.length === 0 && tag.get('language') === undefined) tag.remove();
      },
    },
    language: {
      value: (tag && file.extension(tag, 'language')) ?? '',
      set(value) {
        const target = needExpression(file, holder, name);
        if (file.extension(target, 'language') === undefined) target.set('language', value || undefined);
        else file.setExtension(target, 'language', value);
      },
    },
  };
}

export function extensionsOf(tag: Tag, name: string): Tag[] {
  return tag.children('extensionElements').flatMap((each) => each.children(name));
}

export function addExtension(file: Bpmn, tag: Tag, name: string, attributes: Record<string, string>): Tag {
  return file.add(file.need(tag, 'extensionElements'), `drools:${name}`, attributes);
}

export function removeExtension(tag: Tag): void {
  const { parent } = tag;
  tag.remove();
  if (parent?.content.length === 0) parent.remove();
}

export function metadata(file: Bpmn, tag: Tag, name: string): Setting {
  const entry = extensionsOf(tag, 'metaData').find((each) => each.get('name') === name);
  return {
    value: entry?.child('metaValue')?.text.trim() ?? '',
    set(value) {
      if (value !== '')
        file.need(entry ?? addExtension(file, tag, 'metaData', { name }), 'drools:metaValue').text = value;
      else if (entry) removeExtension(entry);
    },
  };
}

/** Separated by commas. They are potential owners, unless the task has them as its input `ActorId`. */
export function actors(file: Bpmn, task: Tag): Setting {
  const owners = task.children('potentialOwner', 'humanPerformer').flatMap((owner) => {
    const written = owner.descendants().find(({ name }) => /^(formalE|e)xpression$/.test(name));
    return written ? { owner, written } : [];
  });
  const input = parameter(file, task, 'ActorId');
  if (owners.length === 0 && input.value !== '') return input;
  return {
    value: owners.map(({ written }) => written.text.trim()).join(', '),
    set(value) {
      const names = value
        .split(/,(?![^{]*\})/)
        .map((name) => name.trim())
        .filter(Boolean);
      const add = (): Tag =>
        file.add(
          file.add(file.add(task, 'potentialOwner'), 'resourceAssignmentExpression'),
          'formalExpression',
        );
      names.forEach((name, index) => ((owners[index]?.written ?? add()).text = name));
      for (const { owner } of owners.slice(names.length)) owner.remove();
    },
  };
}

export type Declared = 'signal' | 'message' | 'error' | 'escalation';

export function keyOf(kind: Declared): string {
  return kind === 'error' || kind === 'escalation' ? `${kind}Code` : 'name';
}

/** By its name or code. Others may refer to the same declaration, so a new name gets a new one. */
export function reference(file: Bpmn, holder: Tag, kind: Declared): Setting {
  const [key, written] = [keyOf(kind), holder.get(`${kind}Ref`)];
  // To jBPM, a signal that is declared below a process has no name.
  const order = file.root.children();
  const isLate = (declaration: Tag): boolean =>
    kind === 'signal' && order.slice(0, order.indexOf(declaration)).some(({ name }) => name === 'process');
  return {
    value: file.declared(kind, written)?.get(key) ?? written ?? '',
    set(value) {
      const existing = file.root.children(kind).find((each) => each.get(key) === value && !isLate(each));
      const old = file.declared(kind, written);
      const carried = { itemRef: old?.get('itemRef'), structureRef: old?.get('structureRef') };
      const declare = (): Tag =>
        file.add(file.root, kind, { id: file.freeId(value), [key]: value, ...carried });
      holder.set(`${kind}Ref`, value === '' ? undefined : (existing ?? declare()).id);
    },
  };
}

export const TIMERS = ['timeDuration', 'timeDate', 'timeCycle'] as const;

export function timer(file: Bpmn, definition: Tag): { kind: Setting; time: Setting } {
  const all = definition.children(...TIMERS);
  const tag = all.find(({ text }) => text.trim() !== '') ?? all[0];
  const kind = tag?.name ?? TIMERS[0];
  return {
    kind: {
      value: kind,
      set(value) {
        for (const other of all) if (other !== tag) other.remove();
        const target = tag ?? needExpression(file, definition, kind);
        target.qualifiedName = target.prefix + value;
      },
    },
    time: {
      value: tag?.text ?? '',
      set: (value) => ((tag ?? needExpression(file, definition, kind)).text = value),
    },
  };
}

/** A service task names them itself, or refers to an operation of an interface. */
export function service(file: Bpmn, task: Tag): { name: Setting; operation: Setting } {
  const id = task.get('operationRef');
  const operation = file.root
    .children('interface')
    .flatMap((each) => each.children('operation'))
    .find((each) => each.id === id || each.id === id?.replace(/^[^:]*:/, ''));
  return operation?.parent
    ? { name: attribute(operation.parent, 'name'), operation: attribute(operation, 'name') }
    : {
        name: extension(file, task, 'serviceinterface'),
        operation: extension(file, task, 'serviceoperation'),
      };
}
