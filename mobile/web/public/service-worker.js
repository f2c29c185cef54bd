// Keeps one whole version of the app on the phone. The server puts APP_FILES before this text.
//
// A new version is downloaded beside the old, and takes over when the app is next started. Each
// file is checked against its hash, so a sign-in portal's page can never become the app.

const scope = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const PREFIX = "sizeup-app-";
const CACHE = PREFIX + APP_FILES.map((file) => file.integrity.slice(7, 15)).join("");

async function download() {
  const cache = await caches.open(CACHE);
  await cache.addAll(
    APP_FILES.map(({ path, integrity }) => new Request(path, { integrity, cache: "no-cache" })),
  );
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

scope.addEventListener("install", (event) => event.waitUntil(download()));
scope.addEventListener("activate", (event) => event.waitUntil(takeOver()));
scope.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const path = pathname === "/app/" ? "/app/index.html" : pathname;
  if (origin === location.origin && APP_FILES.some((file) => file.path === path)) {
    event.respondWith(stored(event.request, path));
  }
});
