// The build serves these libraries beside the EOC's own scripts.
declare module "*/maplibre-gl.mjs" {
  export * from "maplibre-gl";
}
declare module "*/idiomorph.esm.js" {
  export * from "idiomorph";
}
