-- One row. A server knows this phone again by a hash of the secret.
CREATE TABLE device (secret TEXT NOT NULL, holds_photos INTEGER NOT NULL DEFAULT 0);

CREATE TABLE incidents (
    id INTEGER PRIMARY KEY,
    server TEXT NOT NULL,
    slug TEXT NOT NULL,
    name TEXT NOT NULL,
    exercise INTEGER NOT NULL,
    team TEXT NOT NULL,
    token TEXT NOT NULL,
    join_code TEXT NOT NULL,
    -- The fingerprint in its join link, if it had one.
    trust TEXT,
    -- The server's last word on what it has stored, and on how far its changes have been read.
    mark TEXT,
    cursor TEXT,
    is_public INTEGER NOT NULL DEFAULT 0,
    assignments_version TEXT NOT NULL DEFAULT '',
    -- JSON: what the map can show under the reports.
    map TEXT NOT NULL DEFAULT '{}',
    wants_basemap INTEGER NOT NULL DEFAULT 0,
    -- The highest is the incident on screen.
    chosen INTEGER NOT NULL,
    UNIQUE (server, slug)
);

-- Every version ever received, since drafts and reports stay tied to theirs.
CREATE TABLE forms (
    incident INTEGER NOT NULL REFERENCES incidents,
    version TEXT NOT NULL,
    form TEXT NOT NULL,
    -- Its place among the forms on offer; null once it is replaced or taken away.
    position INTEGER,
    definition TEXT NOT NULL,
    PRIMARY KEY (incident, version)
);

CREATE TABLE drafts (
    report TEXT PRIMARY KEY,
    incident INTEGER NOT NULL REFERENCES incidents,
    form_version TEXT NOT NULL,
    -- These three are JSON.
    parents TEXT NOT NULL,
    content TEXT NOT NULL,
    occasion TEXT NOT NULL,
    -- Whether a person has entered anything, as against the GPS alone.
    touched INTEGER NOT NULL
);

-- The log, which is the truth. A body is sent exactly as it is stored.
CREATE TABLE revisions (
    position INTEGER PRIMARY KEY,
    incident INTEGER NOT NULL REFERENCES incidents,
    id TEXT NOT NULL,
    report TEXT NOT NULL,
    -- Null if it was made on this phone.
    author TEXT,
    body TEXT NOT NULL,
    UNIQUE (incident, id)
);
CREATE INDEX revisions_by_report ON revisions (incident, report);

-- Revisions that the server has not acknowledged.
CREATE TABLE outbox (
    position INTEGER PRIMARY KEY REFERENCES revisions,
    incident INTEGER NOT NULL,
    report TEXT NOT NULL,
    -- The server's reason. A rejected revision waits for its author.
    rejected TEXT,
    -- Whether it has been written as radio text.
    radioed INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX outbox_by_report ON outbox (incident, report);

-- What the list shows of each report, so that it need not merge them all.
CREATE TABLE reports (
    number INTEGER PRIMARY KEY,
    incident INTEGER NOT NULL REFERENCES incidents,
    id TEXT NOT NULL,
    summary TEXT NOT NULL,
    -- Its name and answers, in lower case.
    words TEXT NOT NULL,
    -- These five are null once it is withdrawn.
    status TEXT,
    lon REAL,
    lat REAL,
    assignment TEXT,
    revisits TEXT,
    -- Why the server holds it for the EOC, and what the EOC has decided.
    held TEXT,
    review TEXT,
    UNIQUE (incident, id)
);
CREATE INDEX reports_in_order ON reports (incident, number);
CREATE INDEX reports_by_latitude ON reports (incident, lat);
CREATE INDEX reports_by_assignment ON reports (assignment) WHERE assignment IS NOT NULL;
CREATE INDEX reports_by_revisit ON reports (revisits) WHERE revisits IS NOT NULL;

-- Those that were open when the server was last asked.
CREATE TABLE assignments (
    incident INTEGER NOT NULL REFERENCES incidents,
    id TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (incident, id)
);

-- The parts of each incident's PMTiles file, from the first with no gap.
CREATE TABLE basemap_parts (
    incident INTEGER NOT NULL REFERENCES incidents,
    part INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (incident, part)
);

CREATE TABLE photos (
    id TEXT PRIMARY KEY,
    thumbnail BLOB,
    -- Last, so that reading a thumbnail does not walk through it. Null once the user has freed it.
    bytes BLOB
);

CREATE TABLE draft_photos (
    report TEXT NOT NULL,
    photo TEXT NOT NULL REFERENCES photos,
    PRIMARY KEY (report, photo)
);

-- Each photo of a saved report, and how far it has got. One of a carried bundle has the report ''.
CREATE TABLE uploads (
    incident INTEGER NOT NULL REFERENCES incidents,
    photo TEXT NOT NULL REFERENCES photos,
    report TEXT NOT NULL,
    sent INTEGER NOT NULL DEFAULT 0,
    -- Where to go on; null if the server must be asked.
    received INTEGER DEFAULT 0,
    rejected TEXT,
    -- How many bundles it has been in. Those in fewest go first, when not all fit.
    bundled INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (incident, report, photo)
);
CREATE INDEX uploads_by_photo ON uploads (photo);
CREATE INDEX uploads_unsent ON uploads (incident) WHERE sent = 0;

-- Other phones' bundles, less their photos, to be handed on.
CREATE TABLE carried (
    hash TEXT PRIMARY KEY,
    incident INTEGER NOT NULL REFERENCES incidents,
    team TEXT NOT NULL,
    reports INTEGER NOT NULL,
    sent INTEGER NOT NULL DEFAULT 0,
    rejected TEXT,
    head BLOB NOT NULL
);
