import './processes.css';
import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import { NotFound } from '../ui';
import { ProcessesPage } from './ProcessesPage';
import { ProcessPage } from './ProcessPage';

export default function Processes(): ReactNode {
  return (
    <Routes>
      <Route index element={<ProcessesPage />} />
      <Route path=":name" element={<ProcessPage />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
