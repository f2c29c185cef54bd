-- Each change to the inventory: a file, a building added by hand, or an undoing. Its id is the
-- edition that it makes. The inventory is that of the last one that is done.
CREATE TABLE rolls (
    id BIGINT PRIMARY KEY,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    who TEXT NOT NULL,
    state TEXT NOT NULL,
    undone BIGINT NOT NULL DEFAULT 0,
    started_at BIGINT NOT NULL,
    -- When it last wrote a page, by which one that was killed is known.
    beat_at BIGINT NOT NULL,
    rows_read BIGINT NOT NULL DEFAULT 0,
    rows_expected BIGINT,
    -- The highest number that any building has had. None is given twice.
    last_number BIGINT NOT NULL,
    -- Both are JSON: what it did, in sentences, and its edition's buildings summed by county.
    said TEXT NOT NULL DEFAULT '[]',
    stock TEXT NOT NULL DEFAULT '[]'
);

-- One version of a building, which is in the editions from `since` and before `until`.
CREATE TABLE buildings (
    number BIGINT NOT NULL,
    since BIGINT NOT NULL,
    until BIGINT,
    id TEXT NOT NULL,
    -- A hash of the headings of the file that gave it its id.
    source BIGINT NOT NULL,
    lon DOUBLE PRECISION,
    lat DOUBLE PRECISION,
    -- `model/inventory/footprint.rs` has its format.
    footprint TEXT,
    county_fips TEXT,
    parcel TEXT,
    address TEXT,
    unit TEXT,
    city TEXT,
    -- Its address, spelled one way.
    spelling TEXT,
    used_as TEXT,
    units BIGINT,
    -- In dollars. Sources give fractions of a cent, which add up.
    value DOUBLE PRECISION,
    modelled BIGINT NOT NULL,
    primary_residence BIGINT,
    flood_zone TEXT,
    year_built BIGINT,
    owner TEXT,
    PRIMARY KEY (number, since)
) /* WITHOUT ROWID */;

-- What any version of a building is found by: `model/inventory/keys.rs`. A row is only a hint, and is
-- never deleted. They are written in order after the buildings, which indexes could not be.
CREATE TABLE building_keys (
    key BIGINT NOT NULL,
    building BIGINT NOT NULL,
    PRIMARY KEY (key, building)
) /* WITHOUT ROWID */;

-- The building that staff have given a report, or null if they have said that it has none.
CREATE TABLE link_decisions (
    report BIGINT PRIMARY KEY REFERENCES revisions,
    building TEXT,
    -- The address and building that the report then gave. The decision lapses if they change.
    basis TEXT NOT NULL
);

-- The edition that a closed incident keeps. An open one follows the last.
ALTER TABLE incidents ADD COLUMN inventory BIGINT NOT NULL DEFAULT 0;

-- A report's building, how it came by it, and the part of it that the report is about.
ALTER TABLE reports ADD COLUMN building TEXT;
ALTER TABLE reports ADD COLUMN linked_by TEXT;
ALTER TABLE reports ADD COLUMN portion TEXT;
CREATE INDEX reports_by_building ON reports (building) WHERE building IS NOT NULL;

-- What the inventory says of a damage feature's building, as JSON, and the loss that follows from
-- its value. That is null if an amount was given.
ALTER TABLE features ADD COLUMN roll TEXT;
ALTER TABLE features ADD COLUMN estimate_cents BIGINT;
ALTER TABLE features ADD COLUMN own_roll TEXT;
ALTER TABLE features ADD COLUMN own_estimate_cents BIGINT;
ALTER TABLE feature_index ADD COLUMN estimate_cents BIGINT;
ALTER TABLE totals ADD COLUMN estimate_cents BIGINT NOT NULL DEFAULT 0;
ALTER TABLE totals ADD COLUMN estimate_sites BIGINT NOT NULL DEFAULT 0;
ALTER TABLE layer_totals ADD COLUMN estimate_cents BIGINT NOT NULL DEFAULT 0;
ALTER TABLE layer_totals ADD COLUMN estimate_sites BIGINT NOT NULL DEFAULT 0;

-- Earlier releases stored a revision's `building`, and passed over it.
INSERT INTO stale_reports (report)
SELECT DISTINCT r.number FROM revisions v JOIN reports r ON r.incident = v.incident AND r.id = v.report
WHERE v.body LIKE '%},"building":%' OR v.body LIKE '%,"building":"%"}'
ON CONFLICT DO NOTHING;
