-- The parts of an incident that are given to teams.
CREATE TABLE areas (
    id BIGINT PRIMARY KEY,
    incident BIGINT NOT NULL REFERENCES incidents,
    name TEXT NOT NULL,
    team TEXT,
    -- Where areas overlap, the highest layer has the building. A part keeps the layer of its whole.
    layer BIGINT NOT NULL,
    -- Both are JSON: a geometry, and the only streets in it that count, if it was made of streets.
    outline TEXT NOT NULL,
    streets TEXT NOT NULL,
    -- One that was removed or split is kept, so that that can be undone.
    retired BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX areas_by_incident ON areas (incident, id);

-- It is another number after each change to the incident's areas.
ALTER TABLE incidents ADD COLUMN areas_version BIGINT NOT NULL DEFAULT 0;

-- The reports that ask for a building to be added, or say that one is not there.
CREATE INDEX reports_of_new_buildings ON reports (number) WHERE linked_by = 'new';
CREATE INDEX reports_of_absent_buildings ON reports (incident) WHERE linked_by = 'absent';
