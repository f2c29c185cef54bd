-- Times are milliseconds since 1970 in UTC, and flags are 0 or 1. No id is left to a sequence: the
-- writer picks each under the write lock, so ids rise in the order of commits on every engine.

-- County outlines from an agency, as JSON, by their SHA-256.
CREATE TABLE boundaries (
    hash TEXT PRIMARY KEY,
    outlines TEXT NOT NULL
);

CREATE TABLE incidents (
    id BIGINT PRIMARY KEY,
    slug TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    exercise BIGINT NOT NULL,
    closed BIGINT NOT NULL DEFAULT 0,
    -- The SHA-256 and size of its PMTiles file, whose parts are in the photo store.
    basemap TEXT,
    basemap_bytes BIGINT,
    -- Its own county outlines, if it has any.
    boundaries TEXT REFERENCES boundaries,
    -- A JSON object: its time zone, area, collection plan and the like.
    settings TEXT NOT NULL DEFAULT '{}',
    created_at BIGINT NOT NULL
);

CREATE TABLE form_versions (
    version TEXT PRIMARY KEY,
    definition TEXT NOT NULL
);

CREATE TABLE publications (
    id BIGINT PRIMARY KEY,
    incident BIGINT NOT NULL REFERENCES incidents,
    form TEXT NOT NULL,
    version TEXT NOT NULL REFERENCES form_versions,
    -- It came with another server's reports, and counts as older than any published here.
    forwarded BIGINT NOT NULL
);

-- The roles whose phones list a form. A row stays when the offer ends, since a phone that is offline
-- may still send reports on it.
CREATE TABLE offers (
    incident BIGINT NOT NULL REFERENCES incidents,
    form TEXT NOT NULL,
    role TEXT NOT NULL,
    stands BIGINT NOT NULL,
    PRIMARY KEY (incident, form, role)
);

-- Whoever can act: a staff account, a phone or a token.
CREATE TABLE actors (
    id BIGINT PRIMARY KEY,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    team TEXT,
    -- Whether it may see layers that are For Official Use Only.
    official_use BIGINT NOT NULL,
    revoked BIGINT NOT NULL DEFAULT 0,
    -- An account's, hashed with Argon2.
    password TEXT,
    -- A phone's: the hash of the secret by which it is known in one incident, and its last link.
    device_key TEXT UNIQUE,
    join_link BIGINT,
    -- The Ed25519 key that signs its bundles.
    signing_key TEXT,
    created_at BIGINT NOT NULL,
    -- A phone's last contact, and what it then said that it had not sent.
    seen_at BIGINT,
    unsent_reports BIGINT,
    unsent_photos BIGINT
);
CREATE INDEX actors_by_signing_key ON actors (signing_key) WHERE signing_key IS NOT NULL;
CREATE UNIQUE INDEX account_names ON actors (name) WHERE kind = 'account';

CREATE TABLE memberships (
    actor BIGINT NOT NULL REFERENCES actors,
    incident BIGINT NOT NULL REFERENCES incidents,
    PRIMARY KEY (actor, incident)
);

-- Bearer tokens, sessions and sign-in links, by their SHA-256.
CREATE TABLE secrets (
    hash TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    actor BIGINT NOT NULL REFERENCES actors,
    expires_at BIGINT
);
CREATE INDEX secrets_by_actor ON secrets (actor);

CREATE TABLE join_links (
    id BIGINT PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE,
    incident BIGINT NOT NULL REFERENCES incidents,
    role TEXT NOT NULL,
    team TEXT,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    revoked BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE audit (
    id BIGINT PRIMARY KEY,
    happened_at BIGINT NOT NULL,
    incident BIGINT REFERENCES incidents,
    who TEXT NOT NULL,
    action TEXT NOT NULL,
    detail TEXT NOT NULL
);

-- One row for each commit that a client is told of. The tag is random, so a database restored from
-- a backup never has the marks that came after it, even once it has grown past their positions.
CREATE TABLE marks (
    position BIGINT PRIMARY KEY,
    tag TEXT NOT NULL
);

-- The log, which is the truth. A row changes only when a fuller copy of its revision arrives.
CREATE TABLE revisions (
    position BIGINT PRIMARY KEY,
    incident BIGINT NOT NULL REFERENCES incidents,
    id TEXT NOT NULL,
    report TEXT NOT NULL,
    author BIGINT NOT NULL REFERENCES actors,
    source TEXT NOT NULL,
    team TEXT,
    form_version TEXT,
    received_at BIGINT NOT NULL,
    -- What must be added to the revision's times to make up for its author's clock.
    clock_correction BIGINT NOT NULL,
    relayed BIGINT NOT NULL,
    body TEXT NOT NULL,
    -- The CRC-32 of the body, by which `verify` notices a disk that has changed it.
    checksum BIGINT NOT NULL,
    UNIQUE (incident, id)
);
CREATE INDEX revisions_by_report ON revisions (incident, report);

-- What the EOC decided about a report, each against the last revision that it had then.
CREATE TABLE reviews (
    id BIGINT PRIMARY KEY,
    revision BIGINT NOT NULL REFERENCES revisions,
    review TEXT NOT NULL,
    decided_at BIGINT NOT NULL
);
CREATE INDEX reviews_by_revision ON reviews (revision, id);

-- Two reports, by their numbers, that the EOC has said are about one site or about two.
CREATE TABLE site_decisions (
    earlier BIGINT NOT NULL REFERENCES revisions,
    later BIGINT NOT NULL REFERENCES revisions,
    -- NULL once it has been taken back, which hubs must hear of too.
    together BIGINT,
    decided_at BIGINT NOT NULL,
    PRIMARY KEY (earlier, later)
);
CREATE INDEX site_decisions_by_later ON site_decisions (later);

-- When a report came to stand for its site again, after another had. Those who were told of that
-- other one need it as news.
CREATE TABLE comebacks (
    report BIGINT NOT NULL REFERENCES revisions,
    came_at BIGINT NOT NULL,
    PRIMARY KEY (report, came_at)
);

-- Every status that was set by hand on the county board. The last for a cell stands.
CREATE TABLE postings (
    id BIGINT PRIMARY KEY,
    incident BIGINT NOT NULL REFERENCES incidents,
    county_fips TEXT NOT NULL,
    -- An EEI or a lifeline.
    topic TEXT NOT NULL,
    -- Null hands the cell back to the field reports.
    status TEXT,
    comment TEXT NOT NULL,
    who TEXT NOT NULL,
    posted_at BIGINT NOT NULL
);
CREATE INDEX postings_by_cell ON postings (incident, county_fips, topic, id);

-- By the FIPS code of a county (five digits) or a state (two).
CREATE TABLE populations (
    incident BIGINT NOT NULL REFERENCES incidents,
    fips TEXT NOT NULL,
    people BIGINT NOT NULL,
    PRIMARY KEY (incident, fips)
);

-- A situation report is a draft until it is issued, and never changes afterwards.
CREATE TABLE sitreps (
    incident BIGINT NOT NULL REFERENCES incidents,
    number BIGINT NOT NULL,
    starts_at BIGINT NOT NULL,
    ends_at BIGINT NOT NULL,
    narrative TEXT NOT NULL,
    -- JSON: the figures that it was drafted from, which the next one is compared with.
    figures TEXT NOT NULL,
    -- Fixed on issue, so that a new name or time zone does not alter it.
    heading TEXT,
    PRIMARY KEY (incident, number)
);

-- Sites to assess. One is open until it is cancelled or a report names it.
CREATE TABLE assignments (
    number BIGINT PRIMARY KEY,
    incident BIGINT NOT NULL REFERENCES incidents,
    id TEXT NOT NULL,
    -- Null for every team.
    team TEXT,
    name TEXT NOT NULL,
    note TEXT NOT NULL,
    lon DOUBLE PRECISION,
    lat DOUBLE PRECISION,
    report TEXT,
    cancelled BIGINT NOT NULL DEFAULT 0,
    -- The position that the log's next revision was to have.
    made_at BIGINT NOT NULL
);
CREATE INDEX assignments_in_order ON assignments (incident, number);

-- One file taken in. It is an actor too, with this id, and the author of its revisions.
CREATE TABLE imports (
    id BIGINT PRIMARY KEY REFERENCES actors,
    incident BIGINT NOT NULL REFERENCES incidents,
    file TEXT NOT NULL,
    who TEXT NOT NULL,
    imported_at BIGINT NOT NULL,
    undone BIGINT NOT NULL DEFAULT 0
);

-- What each import, and each undoing of one, did about each row. The last for a key stands.
CREATE TABLE imported (
    id BIGINT PRIMARY KEY,
    import BIGINT NOT NULL REFERENCES imports,
    -- A hash of the incident, the form, and the row's key or else all of its cells.
    row_key TEXT NOT NULL,
    -- A hash of what was made of the row; null once it is withdrawn.
    content TEXT,
    revision TEXT,
    assignment BIGINT
);
CREATE INDEX imported_by_key ON imported (row_key, id);
CREATE INDEX imported_by_import ON imported (import, id);

-- A ShakeMap as a grid, in JSON. The last for an event stands, unless its import is undone.
CREATE TABLE shakemaps (
    import BIGINT PRIMARY KEY REFERENCES imports,
    event TEXT NOT NULL,
    hash TEXT NOT NULL,
    grid TEXT NOT NULL
);

-- One row for each actor that has sent the whole photo. The bytes are in the photo store.
CREATE TABLE photos (
    incident BIGINT NOT NULL REFERENCES incidents,
    id TEXT NOT NULL,
    author BIGINT NOT NULL REFERENCES actors,
    format TEXT NOT NULL,
    received_at BIGINT NOT NULL,
    bytes BIGINT NOT NULL,
    PRIMARY KEY (id, incident, author)
);

-- The pieces of photos that are still arriving. The bytes are in the photo store, under `blob`.
CREATE TABLE photo_parts (
    incident BIGINT NOT NULL REFERENCES incidents,
    photo TEXT NOT NULL,
    author BIGINT NOT NULL REFERENCES actors,
    start BIGINT NOT NULL,
    length BIGINT NOT NULL,
    blob TEXT NOT NULL,
    received_at BIGINT NOT NULL,
    PRIMARY KEY (incident, photo, author, start)
);

-- The parts of radio messages that have come, so that those still missing can be named.
CREATE TABLE radio_parts (
    message TEXT NOT NULL,
    number BIGINT NOT NULL,
    -- In base64.
    body TEXT NOT NULL,
    PRIMARY KEY (message, number)
);

-- The servers that an incident is forwarded to.
CREATE TABLE hubs (
    id BIGINT PRIMARY KEY,
    incident BIGINT NOT NULL REFERENCES incidents,
    -- Both are JSON: its link and what goes to it, and how far that has got.
    terms TEXT NOT NULL,
    progress TEXT NOT NULL
);

-- The photos that forwarded reports name and that their hub has not acknowledged.
CREATE TABLE hub_photos (
    hub BIGINT NOT NULL,
    photo TEXT NOT NULL,
    PRIMARY KEY (hub, photo)
);

CREATE TABLE subscriptions (
    id BIGINT PRIMARY KEY,
    incident BIGINT NOT NULL REFERENCES incidents,
    account BIGINT NOT NULL REFERENCES actors,
    -- JSON: what it is about, and any webhook.
    terms TEXT NOT NULL,
    -- How far the incident's news has been read for it.
    cursor TEXT NOT NULL,
    ended BIGINT NOT NULL DEFAULT 0,
    -- The last notice that its account has seen, or its webhook has taken.
    told BIGINT NOT NULL DEFAULT 0,
    failures BIGINT NOT NULL DEFAULT 0,
    due_at BIGINT NOT NULL DEFAULT 0,
    trouble TEXT
);

CREATE TABLE notices (
    id BIGINT PRIMARY KEY,
    subscription BIGINT NOT NULL REFERENCES subscriptions,
    -- The site, board cell or message, and the report that spoke for it.
    subject TEXT NOT NULL,
    report TEXT NOT NULL,
    -- Whether it met the subscription's terms, as against telling that it no longer does.
    matched BIGINT NOT NULL,
    fingerprint TEXT NOT NULL,
    body TEXT NOT NULL
);
CREATE INDEX notices_in_order ON notices (subscription, id);
CREATE INDEX notices_by_subject ON notices (subscription, subject, id);
CREATE INDEX notices_by_report ON notices (subscription, report, id);

-- EDXL-DE and CAP messages that have come in.
CREATE TABLE messages (
    id BIGINT PRIMARY KEY,
    incident BIGINT NOT NULL REFERENCES incidents,
    -- A hash of its sender, identifier and time.
    name TEXT NOT NULL,
    -- JSON: what was read from it.
    summary TEXT NOT NULL,
    xml TEXT NOT NULL,
    UNIQUE (incident, name)
);

-- The events of an exercise's script.
CREATE TABLE injects (
    incident BIGINT NOT NULL REFERENCES incidents,
    number TEXT NOT NULL,
    -- JSON: its row of the script.
    event TEXT NOT NULL,
    released_at BIGINT,
    PRIMARY KEY (incident, number)
);

CREATE TABLE inject_assignments (
    assignment BIGINT PRIMARY KEY REFERENCES assignments,
    inject TEXT NOT NULL
);

-- The tables below are derived from the log.

CREATE TABLE reports (
    -- The position of its first revision.
    number BIGINT PRIMARY KEY,
    incident BIGINT NOT NULL,
    id TEXT NOT NULL,
    author BIGINT NOT NULL,
    team TEXT,
    source TEXT NOT NULL,
    review TEXT NOT NULL,
    form TEXT NOT NULL,
    name TEXT NOT NULL,
    status TEXT NOT NULL,
    damage TEXT,
    held TEXT,
    withdrawn BIGINT NOT NULL,
    conflict BIGINT NOT NULL,
    official_use BIGINT NOT NULL,
    observed_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    geometry TEXT,
    lon DOUBLE PRECISION,
    lat DOUBLE PRECISION,
    -- A report with no place counts as a point. Only what is more than one point has bounds.
    shape TEXT NOT NULL,
    west DOUBLE PRECISION,
    south DOUBLE PRECISION,
    east DOUBLE PRECISION,
    north DOUBLE PRECISION,
    accuracy DOUBLE PRECISION,
    county_fips TEXT,
    usng TEXT,
    photo_count BIGINT NOT NULL,
    clock_corrected BIGINT NOT NULL,
    -- How its place was found.
    method TEXT,
    assignment TEXT,
    revisits TEXT,
    -- Its address or its facility's name, spelled one way.
    identity TEXT,
    -- The lowest number among the reports of its site; null if it is the only one.
    site BIGINT,
    -- Its place in the order of changes, which no mark is behind.
    changed BIGINT NOT NULL,
    UNIQUE (incident, id)
);
CREATE INDEX reports_in_order ON reports (incident, number);
CREATE INDEX reports_by_change ON reports (incident, changed);
CREATE INDEX reports_by_assignment ON reports (assignment) WHERE assignment IS NOT NULL;
CREATE INDEX reports_by_revisit ON reports (revisits) WHERE revisits IS NOT NULL;
CREATE INDEX reports_by_identity ON reports (identity, lat) WHERE identity IS NOT NULL;
CREATE INDEX reports_by_site ON reports (site) WHERE site IS NOT NULL;
CREATE INDEX reports_to_review ON reports (incident, number)
    WHERE review = 'unverified' OR held IS NOT NULL OR conflict = 1;

CREATE TABLE features (
    report BIGINT NOT NULL,
    collection TEXT NOT NULL,
    incident BIGINT NOT NULL,
    eei TEXT,
    status TEXT NOT NULL,
    damage TEXT,
    loss_cents BIGINT,
    -- Both are JSON objects.
    properties TEXT NOT NULL,
    private_properties TEXT NOT NULL,
    -- The number of the site that it stands for; null once another report's feature does.
    site BIGINT,
    PRIMARY KEY (report, collection)
);
CREATE INDEX features_in_order ON features (incident, collection, site);

-- Every photo that any revision of a report names, whether or not it has arrived.
CREATE TABLE attachments (
    report BIGINT NOT NULL REFERENCES reports,
    photo TEXT NOT NULL,
    incident BIGINT NOT NULL,
    -- Its place among the photos that the report shows now; null if only its history has it.
    position BIGINT,
    private BIGINT NOT NULL,
    -- Whether it is a recording or a document, which need be no image.
    is_file BIGINT NOT NULL,
    PRIMARY KEY (report, photo)
);
CREATE INDEX attachments_by_photo ON attachments (incident, photo);

-- How far an incident's reports have been summed into `totals` and listed in `spots`.
CREATE TABLE folds (
    incident BIGINT PRIMARY KEY,
    changed BIGINT NOT NULL,
    aftershock_at BIGINT
);

-- Running totals of the sites that the EEIs' collections show. `store/totals.rs` has the grains.
CREATE TABLE totals (
    incident BIGINT NOT NULL,
    grain BIGINT NOT NULL,
    y BIGINT NOT NULL,
    x BIGINT NOT NULL,
    collection TEXT NOT NULL,
    -- Each of these two is empty for none, and in a grain that does not tell them apart.
    county_fips TEXT NOT NULL,
    damage TEXT NOT NULL,
    status TEXT NOT NULL,
    review TEXT NOT NULL,
    official_use BIGINT NOT NULL,
    -- Sums. That of the reports' numbers names a site that is alone.
    sites BIGINT NOT NULL,
    loss_cents BIGINT NOT NULL,
    numbers BIGINT NOT NULL,
    lons DOUBLE PRECISION NOT NULL,
    lats DOUBLE PRECISION NOT NULL,
    -- Extremes.
    west DOUBLE PRECISION NOT NULL,
    south DOUBLE PRECISION NOT NULL,
    east DOUBLE PRECISION NOT NULL,
    north DOUBLE PRECISION NOT NULL,
    observed_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    -- How many sites have left since one took a latest time with it.
    stale BIGINT NOT NULL,
    PRIMARY KEY (incident, grain, y, x, collection, county_fips, damage, status, review, official_use)
) /* WITHOUT ROWID */;
CREATE INDEX stale_totals ON totals (stale) WHERE stale > 0;

-- Where those sites are. Each block of changes has its own run, so that a fold writes few pages.
CREATE TABLE spots (
    incident BIGINT NOT NULL,
    block BIGINT NOT NULL,
    lat DOUBLE PRECISION NOT NULL,
    report BIGINT NOT NULL,
    lon DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (incident, block, lat, report)
) /* WITHOUT ROWID */;
