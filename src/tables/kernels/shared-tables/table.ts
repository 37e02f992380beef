// The build points this line at each shared table in turn.
export * from './probing';
