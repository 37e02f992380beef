// The build points this line at each key type in turn.
export * from './keys/u32';
