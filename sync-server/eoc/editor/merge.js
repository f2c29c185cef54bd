// Joins two people's changes to one form.

/** @typedef {{ path: string[], was: unknown, mine: unknown, theirs: unknown }} Conflict */

/**
 * @param {unknown} value
 * @returns {value is Record<string, any>}
 */
const isRecord = (value) => Boolean(value) && typeof value === "object" && !Array.isArray(value);

/** The same for the same content, whatever the order of members. */
const spelled = (/** @type {unknown} */ value) =>
  JSON.stringify(value, (_, own) =>
    isRecord(own)
      ? Object.fromEntries(Object.entries(own).sort(([a], [b]) => (a < b ? -1 : 1)))
      : own,
  );

/** @type {(a: unknown, b: unknown) => boolean} */
export const isSame = (a, b) => spelled(a) === spelled(b);

/**
 * Questions, choices and feeds by their names, if no two share one.
 * @param {unknown} list
 */
function byName(list = []) {
  if (!Array.isArray(list) || !list.every(isRecord)) return;
  const all = new Map(list.map((own) => [String(own.name ?? own.collection), own]));
  return all.size === list.length ? all : undefined;
}

/**
 * The order of whoever has changed it, with what only the other has put after what it followed there.
 * @param {string[][]} orders as it was, mine and theirs
 */
function orderOf([was, mine, theirs]) {
  const isMoved = !isSame(
    mine.filter((own) => was.includes(own)),
    was.filter((own) => mine.includes(own)),
  );
  const [order, other] = isMoved ? [[...mine], theirs] : [[...theirs], mine];
  other.forEach((name, index) => {
    if (!order.includes(name)) order.splice(order.indexOf(other[index - 1]) + 1, 0, name);
  });
  return order;
}

/**
 * @param {any} was
 * @param {any} mine
 * @param {any} theirs
 * @param {(conflict: Conflict) => unknown} settle gives what stands where both have changed one thing
 * @param {string[]} path
 * @returns {any}
 */
export function merge(was, mine, theirs, settle, path = []) {
  if (isSame(mine, was)) return theirs;
  if (isSame(theirs, was) || isSame(mine, theirs)) return mine;
  const [old, own, other] = [was, mine, theirs].map(byName);
  if (old && own && other) {
    const order = orderOf([old, own, other].map((all) => [...all.keys()]));
    const each = order.map((name) =>
      merge(old.get(name), own.get(name), other.get(name), settle, [...path, name]),
    );
    return each.filter(Boolean);
  }
  if (!isRecord(mine) || !isRecord(theirs)) return settle({ path, was, mine, theirs });
  const members = Object.keys({ ...theirs, ...mine }).map((name) => [
    name,
    merge(was?.[name], mine[name], theirs[name], settle, [...path, name]),
  ]);
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}
