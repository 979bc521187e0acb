/** What the workspace's routes answer with. */
import type { Diagnostic } from '../model/diagnostics';

export const FILE_KINDS = [
  'bpmn',
  'jpdl',
  'ruleflow',
  'rules',
  'dsl',
  'work-definitions',
  'form',
  'layout',
] as const;
export type FileKind = (typeof FILE_KINDS)[number];

export interface WorkspaceEntry {
  /** From the top of the workspace, with `/`. */
  path: string;
  kind: FileKind | 'folder';
  /** Null for a folder. */
  size: number | null;
  changedAt: string;
}

export interface WorkspaceFile {
  path: string;
  kind: FileKind;
  /** With `\n` for each line end. */
  text: string;
  /** It stands for the file's bytes. A save gives the one that it builds on. */
  revision: string;
  encoding: string;
}

export interface WorkspaceChange {
  path: string;
  /** Null for a folder, and for what was deleted. */
  revision: string | null;
  /** Null where none was made. */
  commit: string | null;
  /** Why git refused the commit. The change itself has been made. */
  warning?: string;
}

export interface Commit {
  commit: string;
  author: string;
  at: string;
  message: string;
}

export interface PlacedDiagnostic extends Diagnostic {
  /** The id of the node, flow or process that it is about. */
  element?: string;
}

export interface RuleOutline {
  name: string;
  line: number;
  group: string | null;
  /** The types of the facts that it looks at. */
  matches: string[];
}

export interface Checked {
  /** The file's own, and the errors of the files that would be deployed with it. */
  diagnostics: PlacedDiagnostic[];
  /** Only for a file of rules. */
  outline?: {
    package: string | null;
    rules: RuleOutline[];
    queries: string[];
    types: { name: string; fields: string[] }[];
  };
}

export interface PaletteItem {
  name: string;
  displayName: string;
  category: string | null;
  file: string;
  parameters: { name: string; type: string | null; choices: string[] | null }[];
  results: string[];
}
