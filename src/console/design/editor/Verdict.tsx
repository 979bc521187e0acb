import { CircleAlert, CircleCheck, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Diagnostic } from '../../../model/diagnostics';
import { counted } from '../../ui';

export function Verdict({ diagnostics }: { diagnostics: readonly Diagnostic[] | undefined }): ReactNode {
  const count = (severity: Diagnostic['severity']): string[] => {
    const { length } = diagnostics?.filter((each) => each.severity === severity) ?? [];
    return length > 0 ? [counted(length, severity)] : [];
  };
  const [errors, warnings] = [count('error'), count('warning')];
  const [tone, Icon] = errors[0]
    ? ['danger', CircleAlert]
    : warnings[0]
      ? ['warning', TriangleAlert]
      : ['success', CircleCheck];
  return (
    <span className="design-verdict" data-tone={tone} role="status">
      {diagnostics && <Icon />}
      {diagnostics ? [...errors, ...warnings].join(', ') || 'No problems' : 'Checking…'}
    </span>
  );
}
