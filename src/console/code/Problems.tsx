import './code.css';
import { CircleAlert, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Diagnostic } from '../../model/diagnostics';

interface Props<T> {
  diagnostics: readonly T[];
  /** The file that is being edited. Those of any other say which. */
  file?: string;
  onChoose(diagnostic: T): void;
}

/** An editor's diagnostics, each a button that leads to its place. */
export function Problems<T extends Diagnostic>({ diagnostics, file, onChoose }: Props<T>): ReactNode {
  return (
    <ul className="code-problems" aria-label="Problems">
      {diagnostics.map((each, index) => (
        <li key={index}>
          <button
            type="button"
            data-tone={each.severity === 'error' ? 'danger' : 'warning'}
            onClick={() => onChoose(each)}
          >
            {each.severity === 'error' ? (
              <CircleAlert aria-label="Error" />
            ) : (
              <TriangleAlert aria-label="Warning" />
            )}
            <span>
              {each.message} <span className="muted">{each.hint}</span>
            </span>
            <span className="muted">
              {file !== undefined && each.file !== file ? `${each.file}, line` : 'Line'} {each.line}
            </span>
          </button>
        </li>
      ))}
    </ul>
  );
}
