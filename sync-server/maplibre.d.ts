// The build serves MapLibre beside the EOC's own scripts.
declare module "*/maplibre-gl.mjs" {
  export * from "maplibre-gl";
}
