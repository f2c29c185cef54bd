// Keeps a page current without a reload, and its times in the incident's zone or the reader's.

const PULSE_MS = 3000;
const PATIENCE_MS = 30_000;

const timeFormat = new Intl.DateTimeFormat("en-US", {
  month: "short",
  day: "numeric",
  year: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
  timeZoneName: "short",
  timeZone: document.body.dataset.zone,
});

/** @param {ParentNode} page */
export function localiseTimes(page) {
  for (const time of page.querySelectorAll("time")) {
    time.textContent = timeFormat.format(new Date(time.dateTime));
  }
}

/** @param {string} address */
async function read(address) {
  const response = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (response.redirected || response.status === 401) location.assign("/eoc/");
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.text();
}

/**
 * Whether replacing it would take away what someone is in the middle of.
 * @param {Element} part
 */
function isInUse(part) {
  const fields = [...part.querySelectorAll("input")].filter(
    ({ type }) => type === "text" || type === "file",
  );
  const isTypedIn = fields.some((field) => field.value !== field.defaultValue);
  return isTypedIn || part.matches("select:focus, :has(.menu[open], td details[open])");
}

/**
 * Keeps the ticks, the scroll and the focus.
 * @param {Element} part
 * @param {Element} next
 */
function replace(part, next) {
  const ticked = [...part.querySelectorAll("input")].filter(
    (box) => box.checked && !box.defaultChecked,
  );
  const focused = part.contains(document.activeElement) ? document.activeElement : null;
  const row = focused?.closest("li[id]");
  const place = row ? [...part.querySelectorAll("li[id]")].indexOf(row) : -1;
  const { scrollTop, scrollLeft } = part;
  part.replaceWith(next);
  next.scrollTo(scrollLeft, scrollTop);
  for (const { id } of ticked) {
    const box = document.getElementById(id);
    if (box instanceof HTMLInputElement) box.checked = true;
  }
  const rows = next.querySelectorAll("li[id]");
  const heir =
    document.getElementById(focused?.id || row?.id || "") ?? rows[Math.min(place, rows.length - 1)];
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

let turn = 0;

/**
 * Draws afresh each part of the page that has changed.
 * @param {Element} [sender] a form that has just been saved, whose own part need not wait
 */
export async function refresh(sender) {
  const own = ++turn;
  const fresh = new DOMParser().parseFromString(await read(location.href), "text/html");
  if (own !== turn) return;
  localiseTimes(fresh);
  let isWhole = true;
  for (const part of document.querySelectorAll("[data-live]")) {
    const next = fresh.getElementById(part.id);
    if (!next || next.isEqualNode(part)) continue;
    if (isInUse(part) && !part.contains(sender ?? null)) isWhole = false;
    else replace(part, next);
  }
  if (isWhole) document.body.dataset.pulse = fresh.body.dataset.pulse ?? "";
  document.dispatchEvent(new Event("refreshed"));
}

export async function stayCurrent() {
  const notice = /** @type {HTMLElement} */ (document.getElementById("stale"));
  const { dataset } = document.body;
  for (let took = 0; ;) {
    // A page that is slow to draw asks less often, so that it cannot crowd out the phones.
    await new Promise((resolve) =>
      setTimeout(resolve, Math.min(Math.max(PULSE_MS, 5 * took), PATIENCE_MS)),
    );
    const start = performance.now();
    try {
      if ((await read(`${dataset.base}/pulse`)) !== dataset.pulse) await refresh();
      notice.hidden = true;
    } catch {
      notice.hidden = false;
    }
    took = performance.now() - start;
  }
}
