import { useMemo, type ComponentProps, type ReactNode } from 'react';
import type { InstanceView } from '../../client';
import { marksOf } from '../../diagram/marks';
import { api, path, useAction } from '../api';
import { Diagram, Legend, useProcessDiagram } from '../diagram';
import { download, Loaded } from '../ui';
import { useHistory } from './live';

type Props = { view: InstanceView } & Pick<ComponentProps<typeof Diagram>, 'selected' | 'onSelect' | 'fills'>;

export function LiveDiagram({ view, ...rest }: Props): ReactNode {
  const diagram = useProcessDiagram(view.process, view.version);
  const way = useHistory(view).data?.path;
  const marks = useMemo(() => marksOf(view, way), [view, way]);
  const save = useAction(async () => {
    const marked = await api.send('GET', path`/instances/${view.id}/diagram`);
    download(`${view.id}.svg`, await marked.blob());
  });
  return (
    <Loaded query={diagram}>
      {(svg) => (
        <Diagram svg={svg} label={view.id} marks={marks} onDownload={() => save.mutate()} {...rest}>
          <Legend token="Token" path="Path so far" incident="Incident" />
        </Diagram>
      )}
    </Loaded>
  );
}
