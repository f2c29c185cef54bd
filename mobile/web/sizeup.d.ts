// What the build adds to `public/`: the wasm module's exports.

export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function runScreens(worker: Worker, host: object): void;
export function runCore(
  inbox: EventTarget,
  tell: (message: [json: string, file?: Uint8Array], answered?: number) => void,
  onOpen: () => void,
): Promise<void>;
export function examinePhoto(
  length: number,
  fill: (bytes: Uint8Array, offset: number) => number,
): Uint8Array | string;
