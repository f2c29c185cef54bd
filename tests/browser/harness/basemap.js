import { zxyToTileId } from "pmtiles";

const ZOOM = 14;
const EXTENT = 4096;

function varint(number) {
  return number < 128 ? [number] : [(number % 128) + 128, ...varint(Math.floor(number / 128))];
}

const number = (field, value) => [field << 3, ...varint(value)];
const bytes = (field, value) => [(field << 3) + 2, ...varint(value.length), ...value];
const zigzag = (value) => varint(value < 0 ? -2 * value - 1 : 2 * value);

/** A vector tile's layer. A shape is its first point, and the steps from there. */
function layer(name, isArea, shapes) {
  const features = shapes.flatMap(([start, ...steps]) => {
    const path = [
      9,
      ...start.flatMap(zigzag),
      (steps.length << 3) + 2,
      ...steps.flat().flatMap(zigzag),
    ];
    return bytes(2, [...number(3, isArea ? 3 : 2), ...bytes(4, isArea ? [...path, 15] : path)]);
  });
  return bytes(3, [
    ...number(15, 2),
    ...bytes(1, Buffer.from(name)),
    ...features,
    ...number(5, EXTENT),
  ]);
}

/** A PMTiles file of one made-up tile of streets and houses. It is padded to several parts. */
export function basemapAround({ longitude, latitude }) {
  const x = Math.floor(((longitude + 180) / 360) * 2 ** ZOOM);
  const y = Math.floor(
    (0.5 - Math.asinh(Math.tan((latitude * Math.PI) / 180)) / (2 * Math.PI)) * 2 ** ZOOM,
  );
  const grid = Array.from({ length: 32 }, (_, index) => index * 128);
  const streets = grid.flatMap((at) => [
    [
      [at, 0],
      [0, EXTENT],
    ],
    [
      [0, at],
      [EXTENT, 0],
    ],
  ]);
  const houses = grid.flatMap((left) =>
    grid.map((top) => [
      [left + 40, top + 40],
      [40, 0],
      [0, 30],
      [-40, 0],
    ]),
  );
  const tile = Buffer.from([
    ...layer("roads", false, streets),
    ...layer("buildings", true, houses),
  ]);

  const padding = Buffer.alloc(520_000);
  const directory = Buffer.from(
    [1, zxyToTileId(ZOOM, x, y), 1, tile.length, padding.length + 1].flatMap(varint),
  );
  const about = Buffer.from(
    JSON.stringify({
      attribution: "<a>Made up</a>",
      vector_layers: [{ id: "roads" }, { id: "buildings" }],
    }),
  );
  const header = Buffer.alloc(127);
  header.write("PMTiles\x03");
  const data = 127 + directory.length + about.length;
  [
    127,
    directory.length,
    127 + directory.length,
    about.length,
    data,
    0,
    data,
    padding.length + tile.length,
    1,
    1,
    1,
  ].forEach((value, index) => header.writeBigUInt64LE(BigInt(value), 8 + 8 * index));
  // Clustered, nothing compressed, vector tiles, and the zoom levels.
  header.set([1, 1, 1, 1, ZOOM, ZOOM], 96);
  [longitude - 0.1, latitude - 0.1, longitude + 0.1, latitude + 0.1].forEach((degrees, index) =>
    header.writeInt32LE(Math.round(degrees * 1e7), 102 + 4 * index),
  );
  return Buffer.concat([header, directory, about, padding, tile]);
}
