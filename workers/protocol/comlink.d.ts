// comlink's ES modules ship without types beside them, and its adapter's do not match Node's ports.
declare module 'comlink/dist/esm/comlink.mjs' {
  export * from 'comlink';
}

declare module 'comlink/dist/esm/node-adapter.mjs' {
  export default function nodeEndpoint(port: import('node:worker_threads').MessagePort): import('comlink').Endpoint;
}
