/** Where an application tells jBPM which class does a work item, and which listeners it has. */
import { Diagnostics } from '../model/diagnostics';
import { decodeText } from '../readers/encoding';
import { readSourceFile } from '../readers/files';
import { ENGINES_LISTENER } from '../readers/kjar/wiring';
import type { XmlElement } from '../readers/xml/element';
import { parseXml } from '../readers/xml/parse';
import { withoutComments, type JavaSources } from './java';
import { isTest } from './tree';

/** Never with a constructor's arguments, which may be passwords. */
export interface Registration {
  /** Absent where a variable or a factory stands for it. */
  class?: string;
  file: string;
}

export interface Registrations {
  /** By the work item's name. */
  workItems: Map<string, Registration>;
  listeners: Required<Registration>[];
}

function classIn(expression: string | undefined): string | undefined {
  return /^\s*(?:new\s+([\w.$]+)|([\w$]+(?:\.[\w$]+)+)\s*$)/
    .exec(expression ?? '')
    ?.slice(1)
    .find(Boolean);
}

function withPackage(name: string | undefined, text: string): string | undefined {
  if (name === undefined || name.includes('.')) return name;
  const imported = [...text.matchAll(/^\s*import\s+([\w.$]+)/gm)].find((each) =>
    each[1]?.endsWith(`.${name}`),
  );
  const own = /^\s*package\s+([\w.]+)/m.exec(text)?.[1];
  return imported?.[1] ?? (own === undefined ? name : `${own}.${name}`);
}

function descendants(element: XmlElement): XmlElement[] {
  return element.elements.flatMap((child) => [child, ...descendants(child)]);
}

export function readRegistrations(files: readonly string[], java: JavaSources): Registrations {
  const found: Registrations = { workItems: new Map(), listeners: [] };
  const register = (name: string | undefined, className: string | undefined, file: string): void => {
    // An anonymous class is found where it is registered.
    const named = className?.endsWith('.WorkItemHandler') ? undefined : className;
    if (name !== undefined && !found.workItems.has(name)) found.workItems.set(name, { class: named, file });
  };
  const listen = (className: string | undefined, file: string): void => {
    if (className !== undefined && !isTest(file) && !ENGINES_LISTENER.test(className))
      found.listeners.push({ class: className, file });
  };

  for (const file of files) {
    if (/(kmodule|deployment-descriptor)\.xml$/.test(file)) {
      const root = parseXml(readSourceFile(file).content, new Diagnostics(file));
      for (const element of root ? descendants(root) : []) {
        const className = element.attribute('type') ?? classIn(element.child('identifier')?.text);
        if (/^(workItemHandler|work-item-handler)$/.test(element.name))
          register(element.attribute('name') ?? element.child('name')?.text.trim(), className, file);
        if (/(EventListener|event-listener)$/.test(element.name)) listen(className, file);
      }
    } else if (/\.conf$/i.test(file)) {
      const text = withoutComments(decodeText(readSourceFile(file).content));
      for (const [, name, className] of text.matchAll(/["']([^"'\n]+)["']\s*:\s*new\s+([\w.$]+)/g))
        if (!className?.endsWith('DataType')) register(name, withPackage(className, text), file);
    } else if (file.endsWith('.java')) {
      const text = java.textOf(file);
      for (const [, name, made, variable] of text.matchAll(
        /registerWorkItemHandler\s*\(\s*"([^"\n]*)"\s*,\s*(?:new\s+([\w.$]+)|(\w+))/g,
      )) {
        const assigned = made ?? new RegExp(`\\b${variable ?? ''}\\s*=\\s*new\\s+([\\w.$]+)`).exec(text)?.[1];
        register(name, withPackage(assigned, text), file);
      }
      if (/\b(extends|implements)\s[^{;]*\b(Default)?(Process|TaskLifeCycle)EventListener\b/.test(text))
        listen(withPackage(/\bclass\s+([\w$]+)/.exec(text)?.[1], text), file);
    }
  }
  found.listeners = [...new Map(found.listeners.map((each) => [each.class, each])).values()];
  return found;
}
