/** The server writes this at the head of the service worker. */
declare const APP_FILES: { path: string; integrity: string }[];
