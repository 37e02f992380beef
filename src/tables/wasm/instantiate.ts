import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { packagePath } from '../../common/node/paths.ts';
import { type RefusalCode, TableRefusal } from './refusal.ts';

const compiled = new Map<string, WebAssembly.Module>();

/** `name` is the name of a module in dist/kernels/, or the absolute path of an earlier build in the cache. */
export function moduleBytes(name: string): Buffer<ArrayBuffer> {
  try {
    return readFileSync(isAbsolute(name) ? name : packagePath('dist', 'kernels', `${name}.wasm`));
  } catch {
    throw new InputError(`The kernel ${name} is missing. Run "npm run build", or install hashbench again.`);
  }
}

function compileModule(name: string): WebAssembly.Module {
  const module = new WebAssembly.Module(moduleBytes(name));
  compiled.set(name, module);
  return module;
}

/** A new instance of a built kernel module. The caller states what it exports. */
export function instantiate<Exports>(
  name: string,
  memory: WebAssembly.Memory,
  report: (key: number | bigint) => void = () => {},
): Exports {
  const refuse = (code: RefusalCode): never => {
    throw new TableRefusal(code);
  };
  const module = compiled.get(name) ?? compileModule(name);
  return new WebAssembly.Instance(module, { env: { memory }, imports: { refuse, report } }).exports as Exports;
}

/** A module exports each loop once for each hash family, as `Family_name`. Returns the exports with one family's loops also under the plain `name`. */
export function forFamily<Exports>(exports: object, family: string): Exports {
  const prefix = `${family}_`;
  const own = Object.entries(exports).filter(([name]) => name.startsWith(prefix));
  return {
    ...exports,
    ...Object.fromEntries(own.map(([name, value]) => [name.slice(prefix.length), value])),
  } as Exports;
}
