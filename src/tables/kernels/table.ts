// The build points this line at each table in turn. docs/adding.md lists what a table exports.
export * from './schemes/linear';
