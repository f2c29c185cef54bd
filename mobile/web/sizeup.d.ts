// What the build adds to `public/`: the wasm module's exports.

export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function runScreens(worker: Worker, host: object): void;
export function runCore(onOpen: () => void): Promise<void>;
