/** The text editor. It is large, so only a section that is loaded on demand imports it. */
export { CodeEditor, type CodeEditorHandle } from './CodeEditor';
export type { Language } from './languages';
export { Problems } from './Problems';
