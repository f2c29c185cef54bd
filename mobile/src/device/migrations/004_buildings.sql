-- A row for each incident whose server offers its team a pack of buildings.
CREATE TABLE packs (
    incident INTEGER PRIMARY KEY REFERENCES incidents,
    -- The version that the server last named, and the JSON of the manifest that was last fetched.
    offered TEXT NOT NULL,
    manifest TEXT,
    -- Whether `buildings` holds that manifest's buildings, and no others.
    is_whole INTEGER NOT NULL DEFAULT 0,
    -- How far the visits have been read, and whether that was to their end since the manifest came.
    visits_cursor TEXT NOT NULL DEFAULT '',
    has_visits INTEGER NOT NULL DEFAULT 0,
    -- The basemap that was last fetched unasked. One that the user has removed stays removed.
    streets TEXT,
    -- The form that a tap on a building opens, once the user has chosen one.
    form TEXT,
    -- The team's own buildings, and those of them that have been assessed. Triggers keep both.
    own INTEGER NOT NULL DEFAULT 0,
    done INTEGER NOT NULL DEFAULT 0
);

-- The chunks of the manifest that have come.
CREATE TABLE pack_chunks (
    incident INTEGER NOT NULL REFERENCES packs ON DELETE CASCADE,
    name TEXT NOT NULL,
    PRIMARY KEY (incident, name)
);

CREATE TABLE buildings (
    number INTEGER PRIMARY KEY,
    incident INTEGER NOT NULL,
    id TEXT NOT NULL,
    chunk TEXT NOT NULL,
    -- Its latitude in whole thousandths of a degree, so that a box is a few ranges of an index.
    strip INTEGER NOT NULL,
    lon REAL NOT NULL,
    lat REAL NOT NULL,
    own INTEGER NOT NULL,
    done INTEGER NOT NULL,
    -- JSON: its address, use and so on.
    facts TEXT NOT NULL,
    UNIQUE (incident, id)
);
CREATE INDEX buildings_by_place ON buildings (incident, strip, lon, lat);
CREATE INDEX buildings_left ON buildings (incident, strip, lon, lat, own, done) WHERE own = 1 AND done = 0;

-- The reports about buildings: any team's as the server tells of them, and this phone's at once.
CREATE TABLE visits (
    incident INTEGER NOT NULL REFERENCES incidents,
    report TEXT NOT NULL,
    -- The server's number for the report; null until the server has told of it.
    number INTEGER,
    building TEXT NOT NULL,
    team TEXT,
    -- Null for a report on a form that gives no level, which leaves its building still to assess.
    damage TEXT,
    kind TEXT NOT NULL,
    -- In seconds since 1970.
    at INTEGER NOT NULL,
    PRIMARY KEY (incident, report)
);
CREATE INDEX visits_by_building ON visits (incident, building);
CREATE INDEX visits_by_number ON visits (incident, number);

CREATE TRIGGER building_added AFTER INSERT ON buildings WHEN new.own BEGIN
    UPDATE packs SET own = own + 1, done = done + new.done WHERE incident = new.incident;
END;
CREATE TRIGGER building_removed AFTER DELETE ON buildings WHEN old.own BEGIN
    UPDATE packs SET own = own - 1, done = done - old.done WHERE incident = old.incident;
END;
CREATE TRIGGER building_changed AFTER UPDATE OF own, done ON buildings BEGIN
    UPDATE packs SET own = own + new.own - old.own, done = done + new.own * new.done - old.own * old.done
    WHERE incident = new.incident;
END;

-- A visit is replaced by deleting it and inserting it again, never by an update.
CREATE TRIGGER visit_added AFTER INSERT ON visits WHEN new.damage IS NOT NULL BEGIN
    UPDATE buildings SET done = 1 WHERE incident = new.incident AND id = new.building;
END;
CREATE TRIGGER visit_removed AFTER DELETE ON visits BEGIN
    UPDATE buildings SET done = EXISTS (
        SELECT 1 FROM visits WHERE incident = old.incident AND building = old.building AND damage IS NOT NULL
    ) WHERE incident = old.incident AND id = old.building;
END;

-- JSON: the building that it is about, and the kind of visit.
ALTER TABLE drafts ADD COLUMN target TEXT;
