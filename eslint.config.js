import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  {
    files: ["**/photo-worker.js", "tests/browser/harness/storage.js"],
    languageOptions: { globals: globals.worker },
  },
  {
    files: ["**/service-worker.js"],
    languageOptions: { globals: { APP_FILES: "readonly", APP_VERSION: "readonly" } },
  },
  {
    files: ["mobile/web/public/map/**", "shared/theme/basemap.js"],
    languageOptions: { globals: { pmtiles: "readonly", topojson: "readonly" } },
  },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
