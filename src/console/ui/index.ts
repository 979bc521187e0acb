/** The parts that every page is made of. */
export { Avatar, Badge, type Tone } from './Badge';
export { Button, IconButton, LinkButton } from './Button';
export { Dialog } from './Dialog';
export { ActionDialog, Opener } from './ActionDialog';
export { download, downloadCsv } from './download';
export { Checkbox, Field, Form, SelectField, TextArea, TextField } from './Field';
export { useFilters } from './filters';
export { LateField } from './LateField';
export { Card, Details, Page, PageHeader, useTitle } from './Page';
export { Pager, usePaging } from './Pager';
export { Alert, Empty, ErrorState, Loaded, Loading, NotFound } from './states';
export { Table, type Column, type Selection } from './Table';
export { Tabs } from './Tabs';
export { Time } from './Time';
export { absoluteTime, formatDuration } from './times';
export { toast, Toasts } from './Toasts';
export { Unsaved } from './Unsaved';
export { Value, Values } from './Value';
