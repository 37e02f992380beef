export { hasDefaultSuites } from './suites.ts';
