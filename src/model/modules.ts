/** What a compiled definition has of the modules that it uses. It has none of their code. */
import type { Position } from './diagnostics';
import type { Json } from './json';

export const HOOKS = [
  'processStarted',
  'nodeEntered',
  'nodeLeft',
  'taskCreated',
  'taskCompleted',
  'processEnded',
] as const;
export type Hook = (typeof HOOKS)[number];

/** It runs in a local activity, which holds the workflow task open. */
export const MAX_MODULE_SECONDS = 30;

export interface ModuleUse {
  name: string;
  /** Of the module that has read the process. */
  version: number;
  data: Json;
  hooks: Hook[];
  /** The ids of the only nodes that its hooks hear of. */
  watched?: string[];
}

/** An element in a module's namespace. Names are without their prefixes. */
export interface ModuleElement extends Position {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: ModuleElement[];
}

/** A node of a kind that a module has added. The name of its element is that kind. */
export interface ModuleNode {
  name: string;
  element: ModuleElement;
}
