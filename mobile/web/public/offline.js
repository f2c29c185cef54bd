// The page's side of the service worker, which keeps the app on the phone.

/** The first form gets the link to itself for this long, before the map is fetched. */
const MAP_DELAY_MS = 3000;

/** @param {EventTarget} target @param {string} type */
const next = (target, type) =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

/** Returns once all that a form needs is on the phone, so that it will start with no network. */
export async function keepOffline() {
  const { serviceWorker } = navigator;
  if (serviceWorker.controller) {
    const waiting = (await serviceWorker.getRegistration())?.waiting;
    if (!waiting) return;
    // Nothing has been typed yet, so this is the moment to change to a newer app.
    waiting.postMessage("take over");
    await Promise.race([
      next(serviceWorker, "controllerchange").then(() => new Promise(() => location.reload())),
      new Promise((resolve) => setTimeout(resolve, 5000)),
    ]);
    return;
  }
  const registration = await serviceWorker.register("service-worker.js");
  const installing = registration.installing ?? registration.waiting;
  while (installing && installing.state !== "activated") {
    if (installing.state === "redundant") throw new Error("the app could not be downloaded whole");
    await next(installing, "statechange");
  }
}

export function keepMapOffline() {
  const ask = () => navigator.serviceWorker.controller?.postMessage("fetch the map");
  setTimeout(ask, MAP_DELAY_MS);
  addEventListener("online", ask);
}
