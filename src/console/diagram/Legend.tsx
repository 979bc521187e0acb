import type { ReactNode } from 'react';
import type { Mark } from '../../diagram/marks';

/** What each mark stands for. */
export function Legend(words: Partial<Record<Mark, string>>): ReactNode {
  return Object.entries(words).map(([mark, text]) => (
    <span key={mark} className="diagram-key" data-key={mark}>
      {text}
    </span>
  ));
}
