import { TokenwayError } from '../errors';
import type { ImportRemark } from './types';

const MAX_SHOWN = 20;

export function pathText(path: ImportRemark['path']): string {
  return path
    .map((step) =>
      typeof step === 'string' && /^[A-Za-z_$][\w$]*$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`,
    )
    .join('')
    .replace(/^\./, '');
}

/** Some of the instances do not fit, and so none was started. */
export class ImportError extends TokenwayError {
  constructor(readonly problems: ImportRemark[]) {
    const lines = problems.slice(0, MAX_SHOWN).map(({ path, message }) => `${pathText(path)}: ${message}`);
    const more = problems.length > MAX_SHOWN ? [`And ${problems.length - MAX_SHOWN} more.`] : [];
    super('invalid', ['Nothing was imported.', ...lines, ...more].join('\n'));
  }
}
