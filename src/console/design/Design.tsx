import './design.css';
import type { ReactNode } from 'react';
import { Route, Routes, useSearchParams } from 'react-router';
import { NotFound } from '../ui';
import { Browser } from './browser/Browser';
import { OpenFile } from './editor/Editor';

function Edit(): ReactNode {
  const file = useSearchParams()[0].get('path');
  return file ? <OpenFile key={file} path={file} /> : <NotFound />;
}

export default function Design(): ReactNode {
  return (
    <Routes>
      <Route index element={<Browser />} />
      <Route path="edit" element={<Edit />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
