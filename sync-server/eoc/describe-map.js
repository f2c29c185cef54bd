// Has a map's container say what is in view, which cannot be read from a canvas.

/** @param {import("maplibre-gl").Map} map */
export function describe(map) {
  const drawn = map.queryRenderedFeatures();
  const listed = (/** @type {string[]} */ all) => [...new Set(all)].join("|");
  const buildings = drawn
    .filter(({ source }) => source === "buildings")
    .map((own) => own.properties);
  const streets = drawn.filter(({ layer }) => layer.id.startsWith("street:"));
  Object.assign(map.getContainer().dataset, {
    layers: listed(drawn.map(({ layer }) => layer.id)),
    streets: listed(streets.map(({ properties }) => properties.name)),
    buildings: String(new Set(buildings.map(({ building }) => building)).size),
    assessed: listed(
      buildings
        .filter(({ status }) => status)
        .map((own) => `${own.address ?? own.building}: ${own.damage}`)
        .sort(),
    ),
    zoom: String(Math.round(map.getZoom())),
  });
}
