import './instances.css';
import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import { NotFound } from '../ui';
import { InstancePage } from './InstancePage';
import { InstancesPage } from './InstancesPage';

export default function Instances(): ReactNode {
  return (
    <Routes>
      <Route index element={<InstancesPage />} />
      <Route path=":id" element={<InstancePage />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
