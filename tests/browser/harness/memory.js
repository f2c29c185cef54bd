import { readFileSync, writeFileSync } from "node:fs";

function bytesOf(id, field) {
  const status = readFileSync(`/proc/${id}/status`, "utf8");
  return 1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)[1]);
}

/**
 * How far the resident memory of these processes rose during `work`, in megabytes. Each one's peak
 * is the kernel's own high-water mark, so no spike is missed. Linux only.
 */
export async function addedMegabytes(ids, work) {
  for (const id of ids) writeFileSync(`/proc/${id}/clear_refs`, "5");
  const before = ids.map((id) => bytesOf(id, "VmRSS"));
  await work();
  const added = ids.map((id, index) => bytesOf(id, "VmHWM") - before[index]);
  return Math.round(added.reduce((sum, bytes) => sum + bytes) / 1e6);
}

/** The browser's own process, the GPU's, the services', and those of pages that are open. */
export async function processesOf(context) {
  const devTools = await context.browser().newBrowserCDPSession();
  const { processInfo } = await devTools.send("SystemInfo.getProcessInfo");
  return processInfo.map(({ id }) => id);
}
