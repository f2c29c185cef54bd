/** The server writes these at the head of the service worker. */
declare const APP_FILES: { path: string; integrity: string }[];
declare const APP_VERSION: string;
