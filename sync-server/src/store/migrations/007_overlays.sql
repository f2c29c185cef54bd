-- Areas and lines for reference on an incident's maps.
CREATE TABLE overlays (
    incident BIGINT NOT NULL REFERENCES incidents,
    name TEXT NOT NULL,
    hash TEXT NOT NULL,
    -- It rises with each one that is added, and chooses its colour.
    position BIGINT NOT NULL,
    areas BIGINT NOT NULL,
    lines BIGINT NOT NULL,
    west DOUBLE PRECISION NOT NULL,
    south DOUBLE PRECISION NOT NULL,
    east DOUBLE PRECISION NOT NULL,
    north DOUBLE PRECISION NOT NULL,
    -- The GeoJSON that maps draw, which may be thinned.
    drawn TEXT NOT NULL,
    -- A JSON list of its whole geometries, by which buildings are counted.
    shapes TEXT NOT NULL,
    PRIMARY KEY (incident, name)
);
