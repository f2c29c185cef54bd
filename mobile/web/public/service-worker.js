// Keeps one whole version of the app on the phone. The server puts APP_FILES and APP_VERSION first.
//
// A new version is downloaded beside the old, and takes over when the app is next started. Each
// file is checked against its hash, so a sign-in portal's page can never become the app.

const scope = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const PREFIX = "sizeup-app-";
const CACHE = PREFIX + APP_VERSION;

/** The map is large, and a first visit does not wait for it. */
const isForMap = (/** @type {{ path: string }} */ file) => file.path.startsWith("/app/map/");

/**
 * @param {typeof APP_FILES} files
 * @param {RequestCache} reuse whether what the page has just loaded is taken without asking again
 */
async function download(files, reuse = "no-cache") {
  const cache = await caches.open(CACHE);
  const downloads = files.map(async ({ path, integrity }) => {
    if (await cache.match(path, { ignoreVary: true })) return;
    const add = (/** @type {RequestCache} */ mode) =>
      cache.add(new Request(path, { integrity, cache: mode }));
    await add(reuse).catch(() => add("reload"));
  });
  await Promise.all(downloads);
}

/** @param {ExtendableMessageEvent} event */
async function sayIfWhole({ source }) {
  const cache = await caches.open(CACHE);
  const kept = APP_FILES.map(({ path }) => cache.match(path, { ignoreVary: true }));
  if ((await Promise.all(kept)).every(Boolean)) source?.postMessage("the map is kept");
}

async function takeOver() {
  const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await scope.clients.claim();
}

/**
 * @param {Request} request
 * @param {string} path
 */
async function stored(request, path) {
  return (await caches.match(path, { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);
}

scope.addEventListener("install", (event) => {
  const isUpdate = Boolean(scope.registration.active);
  const first = APP_FILES.filter((file) => !isForMap(file));
  event.waitUntil(isUpdate ? download(APP_FILES) : download(first, "force-cache"));
});
scope.addEventListener("message", (event) => {
  if (event.data === "take over") scope.skipWaiting();
  // With no network it is asked for again later.
  if (event.data === "fetch the map")
    event.waitUntil(
      download(APP_FILES).then(
        () => sayIfWhole(event),
        () => {},
      ),
    );
  if (event.data === "check the map") event.waitUntil(sayIfWhole(event));
});
scope.addEventListener("activate", (event) => event.waitUntil(takeOver()));
scope.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const path = pathname === "/app/" ? "/app/index.html" : pathname;
  if (origin === location.origin && APP_FILES.some((file) => file.path === path)) {
    event.respondWith(stored(event.request, path));
  }
});
