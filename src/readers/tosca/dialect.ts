/** Tells TOSCA from other files, without loading a YAML parser. */
import { textOfFile } from '../encoding';
import type { SourceFile } from '../source-file';

export function hasYamlName(name: string): boolean {
  return /\.(ya?ml|tosca)$/i.test(name);
}

export function isTosca({ content }: SourceFile): boolean {
  const text = textOfFile(content);
  return /^["']?tosca_definitions_version["']?\s*:/m.test(text) && !text.trimStart().startsWith('<');
}

/** Any file that is named as YAML, so that one which is no TOSCA is told that, and not that it is no XML. */
export function isYamlSource(source: SourceFile): boolean {
  const { name, content } = source;
  if (hasYamlName(name)) return true;
  return !/^\s*</.test(textOfFile(content.slice(0, 100))) && isTosca(source);
}
