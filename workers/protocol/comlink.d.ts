// comlink's ES modules ship without types beside them, and its adapter's do not match Node's ports.
declare module 'comlink/dist/esm/comlink.mjs' {
  export * from 'comlink';
}

declare module 'comlink/dist/esm/node-adapter.mjs' {
  interface Port {
    postMessage(message: object): unknown;
    on(type: 'message', listener: (message: unknown) => void): unknown;
    off(type: 'message', listener: (message: unknown) => void): unknown;
  }
  export default function nodeEndpoint(port: Port): import('comlink').Endpoint;
}
