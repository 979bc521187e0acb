import './design.css';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { Empty } from '../ui';
import { OpenFile } from './editor/Editor';

/** The editor alone, for a frame in another application. */
export default function Embedded(): ReactNode {
  const file = useSearchParams()[0].get('path');
  if (!file)
    return <Empty title="No file is named">Add ?path= and the path of one of the workspace’s files.</Empty>;
  return <OpenFile key={file} path={file} isEmbedded />;
}
