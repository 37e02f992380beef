// The build points this line at the probe sequence of each table that is built on schemes/tombstoned.ts.
export * from './schemes/quadratic';
