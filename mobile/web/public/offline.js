// The page's side of the service worker, which keeps the app on the phone.

/** The first form gets the link to itself for this long, before the map is fetched. */
const MAP_DELAY_MS = 3000;
/** A weak link may break its download with no event to say that the link is back. */
const MAP_RETRY_MS = 60_000;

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

/** Whether the map could not yet be drawn with no network. */
export let lacksMap = true;

export function keepMapOffline() {
  const { serviceWorker } = navigator;
  const tell = async (/** @type {string} */ words) =>
    (await serviceWorker.ready).active?.postMessage(words);
  const ask = () => lacksMap && tell("fetch the map");
  serviceWorker.onmessage = ({ data }) => (lacksMap &&= data !== "the map is kept");
  void tell("check the map");
  setTimeout(ask, MAP_DELAY_MS);
  setInterval(ask, MAP_RETRY_MS);
  addEventListener("online", ask);
}
