-- What "Get my county" has been asked for, a row for each county and source, and how far it is.
CREATE TABLE fetches (
    county TEXT NOT NULL,
    source TEXT NOT NULL,
    address TEXT NOT NULL,
    -- The incident whose basemap the streets become, and whether they may replace one.
    incident BIGINT REFERENCES incidents,
    may_replace BIGINT NOT NULL,
    who TEXT NOT NULL,
    stage TEXT NOT NULL,
    done BIGINT NOT NULL,
    total BIGINT,
    said TEXT NOT NULL,
    -- The data folder that holds the download.
    worker TEXT,
    -- The basemap that the streets are in.
    basemap TEXT,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (county, source)
);
