import './start.css';
import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import { NotFound } from '../ui';
import { Catalogue } from './Catalogue';
import { StartPage } from './StartPage';

export default function Start(): ReactNode {
  return (
    <Routes>
      <Route index element={<Catalogue />} />
      <Route path=":process" element={<StartPage />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
