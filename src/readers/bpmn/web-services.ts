import type { WebService } from '../../model/flow';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import type { BpmnDocument } from './document';

const WSDL = /^http:\/\/schemas\.xmlsoap\.org\/wsdl\/?$/i;

/** Undefined for a file that imports no WSDL. */
export function webServiceOf(document: BpmnDocument, operation?: XmlElement): WebService | undefined {
  const imports = document.root.children('import').flatMap((each) => {
    const location = given(each, 'location')?.trim();
    return location !== undefined && WSDL.test(each.attribute('importType')?.trim() ?? '')
      ? { location, namespace: given(each, 'namespace') }
      : [];
  });
  const errors = (operation?.children('errorRef') ?? []).flatMap((reference) => {
    const error = document.find(textIn(reference), 'error');
    const code = given(error, 'errorCode');
    if (!error || code === undefined) return [];
    const structure = document.typeOf(error, 'structureRef') ?? given(error, 'structureRef');
    return [[code, given(error, 'name'), structure].filter((name) => name !== undefined)];
  });
  return imports.length > 0 ? { imports, errors } : undefined;
}
