// Carries the join link from Safari to the app on the home screen, which starts with empty storage.
//
// It goes in two ways, and neither uses the address's fragment. Cookies are copied to the new app
// if the page has a manifest. And a manifest with no `start_url` starts the app at the page's own
// address, whose query is made to hold the code. The screens use the link only if the phone has
// joined nothing.

const COOKIE = "sizeup-join";
const COOKIE_SECONDS = 365 * 24 * 60 * 60;

export const apple = "standalone" in navigator;
export const installed =
  matchMedia("(display-mode: standalone)").matches || Reflect.get(navigator, "standalone") === true;

/**
 * Finds a code, and the fingerprint that may follow it, as in `0af3&trust=77ab`.
 * @param {string} label a pattern for what comes before the code
 * @param {string} text
 */
const codeAfter = (label, text) => new RegExp(`${label}=(\\w+(&trust=\\w+)?)`).exec(text)?.[1];

// An icon that was added by version 0.1.0 has the code in its fragment.
const inAddress = codeAfter("[?&]rejoin", location.href);
const inCookie = codeAfter(`(?:^|; )${COOKIE}`, document.cookie);
/** An icon's address never changes, while its cookie follows the incident on screen. */
let code = installed ? (inCookie ?? inAddress) : (inAddress ?? inCookie);

/** @param {string} fragment */
export const addressFor = (fragment) =>
  code && apple && !installed ? `./?rejoin=${code}${fragment}` : `./${fragment}`;

export const keptLink = () => (code ? `${location.origin}/app/#join=${code}` : "");

/** @param {string} link */
export function keepLink(link) {
  const found = codeAfter("#join", link);
  if (!apple || !found) return;
  code = found;
  document.cookie = `${COOKIE}=${code}; Path=/app/; Max-Age=${COOKIE_SECONDS}; Secure; SameSite=Lax`;
  showCode();
}

/** Safari may read the manifest as soon as it is linked, so the address is set first. */
function showCode() {
  history.replaceState(history.state, "", addressFor(location.hash));
  if (code) linkManifest("apple.webmanifest");
}

/** @param {string} href */
function linkManifest(href) {
  if (document.querySelector("link[rel=manifest]")) return;
  document.head.append(Object.assign(document.createElement("link"), { rel: "manifest", href }));
}

/** Call before the screens read the address. */
export function prepareToInstall() {
  // The screen from which the icon was added, which may be a join, is not where the app starts.
  if (installed && inAddress && !history.state) history.replaceState(null, "", "./");
  if (!apple) return linkManifest("manifest.webmanifest");
  if (installed) return;
  keepLink(location.href);
  addEventListener("popstate", showCode);
}
