/** Tells TOSCA from other files, without loading a YAML parser. */
import { decodeText } from '../encoding';
import type { SourceFile } from '../source-file';
import { kindOfSource, TOSCA_KEY } from '../source-kind';

export function hasYamlName(name: string): boolean {
  return /\.(ya?ml|tosca)$/i.test(name);
}

export function isTosca({ content }: SourceFile): boolean {
  const text = decodeText(content);
  return TOSCA_KEY.test(text) && !text.trimStart().startsWith('<');
}

/** Any file that is named as YAML, so that one which is no TOSCA is told that, and not that it is no XML. */
export function isYamlSource(source: SourceFile): boolean {
  return kindOfSource(source) === 'yaml';
}
