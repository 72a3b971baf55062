/** The bytes in a page of WebAssembly memory. */
export const WASM_PAGE = 65536;

/** Gives a function that instantiates a module on a memory. The module is compiled on first use. */
export function wasmLoader<Exports>(base64: string): (memory: WebAssembly.Memory) => Exports {
  let module: WebAssembly.Module | undefined;
  return (memory) => {
    module ??= new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
    return new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
  };
}
